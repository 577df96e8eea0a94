# A method of scipy.optimize: algorithm.method=NAME, and that method's own settings.
_target_: pvbench.adapters.SciPy
method: ??? # such as differential_evolution, dual_annealing, Nelder-Mead
restarts: true # whether it starts again if it stops before the budget is spent
