# An optimiser of mealpy: algorithm.method=NAME, and that method's own settings.
_target_: pvbench.adapters.Mealpy
method: ??? # such as OriginalWOA, OriginalGWO, my_file.MySubclass
restarts: true # whether it starts again if it stops before the budget is spent
