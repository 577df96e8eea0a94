# RMSE of the voltage solved at each measured current, in V.
_target_: pvbench.problems.objectives.solved.voltage_rmse
name: voltage_rmse
