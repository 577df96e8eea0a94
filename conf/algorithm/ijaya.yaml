# Improved Jaya (Yu et al. 2017); an approximation.
_target_: pvbench.algorithms.IJAYA
population: 20
boundary: clip
