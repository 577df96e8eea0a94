# Mean absolute error of the solved current, in A (Barth 2016, eq. 9).
_target_: pvbench.problems.objectives.solved.current_mae
name: current_mae
