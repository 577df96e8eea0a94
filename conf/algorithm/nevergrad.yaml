# An optimiser of Nevergrad: algorithm.method=NAME, and that method's own settings.
_target_: pvbench.adapters.Nevergrad
method: ??? # such as TwoPointsDE or CMA
restarts: true # whether it starts again if it stops before the budget is spent
