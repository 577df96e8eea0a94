# JADE: adaptive differential evolution with an archive (Zhang and Sanderson 2009).
_target_: pvbench.algorithms.JADE
population: 100
best_fraction: 0.05
learning_rate: 0.1
