# Salp swarm algorithm (Mirjalili et al. 2017).
_target_: pvbench.algorithms.Salp
population: 50
