# RMSE of the current solved at each measured voltage, in A.
_target_: pvbench.problems.objectives.solved.current_rmse
name: current_rmse
