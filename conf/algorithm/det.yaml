# Adaptive differential evolution with restarts (Chellaswamy and Ramesh 2016); an approximation.
_target_: pvbench.algorithms.DET
population: 150
learning_rate: 0.1
first_crossover: 0.9
crossover_weight: null
