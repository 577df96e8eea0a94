# White shark optimiser (Braik et al. 2022).
_target_: pvbench.algorithms.WSO
population: 50
acceleration: 4.11
