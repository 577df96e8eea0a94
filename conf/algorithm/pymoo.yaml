# An algorithm of pymoo: algorithm.method=NAME, and that method's own settings.
_target_: pvbench.adapters.Pymoo
method: ??? # such as DE, GA, PSO, CMAES
restarts: true # whether it starts again if it stops before the budget is spent
