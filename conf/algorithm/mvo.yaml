# Multi-verse optimiser (Mirjalili, Mirjalili and Hatamlou 2016).
_target_: pvbench.algorithms.MVO
population: 50
wormhole_probability: 0.2
exploitation: 6.0
