# Flow direction algorithm (Karami et al. 2021).
_target_: pvbench.algorithms.FDA
population: 50
neighbours: 1
