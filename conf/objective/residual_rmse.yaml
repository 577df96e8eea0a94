# RMSE of the diode equation with the measured current inside it, in A. Most papers use it.
_target_: pvbench.problems.objectives.residual.residual_rmse
name: residual_rmse
