# RMSE of the current solved at each measured voltage, in A.
name: current_rmse
