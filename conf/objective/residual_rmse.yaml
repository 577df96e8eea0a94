# RMSE of the diode equation with the measured current inside it, in A. Most papers use it.
name: residual_rmse
