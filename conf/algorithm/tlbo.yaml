# Teaching-learning-based optimisation, as in Chen et al. 2016; an approximation.
_target_: pvbench.algorithms.TLBO
population: 50
