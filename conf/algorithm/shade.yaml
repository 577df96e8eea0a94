# SHADE: differential evolution with a success history (Tanabe and Fukunaga 2013); an approximation.
_target_: pvbench.algorithms.SHADE
population: 50
memory: 100
most_best_fraction: 0.2
