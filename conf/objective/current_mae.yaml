# Mean absolute error of the solved current, in A (Barth 2016, eq. 9).
name: current_mae
