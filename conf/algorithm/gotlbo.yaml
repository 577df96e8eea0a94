# Teaching-learning with generalised opposition (Chen et al. 2016); an approximation.
_target_: pvbench.algorithms.GOTLBO
population: 50
jumping_rate: 0.3
