# Chameleon swarm algorithm (Braik 2021).
_target_: pvbench.algorithms.Chameleon
population: 50
version: b
