# Improved teaching-learning-based optimisation (Li et al. 2019).
_target_: pvbench.algorithms.ITLBO
population: 50
