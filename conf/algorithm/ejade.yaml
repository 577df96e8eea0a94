# EJADE: JADE with sorted crossover rates and a shrinking population (Li et al. 2020).
_target_: pvbench.algorithms.EJADE
population: 50
last_population: 4
best_fraction: 0.05
learning_rate: 0.1
