# Simulated annealing with adaptive steps (Corana et al. 1987).
_target_: pvbench.algorithms.SA
first_temperature: 1.0
last_temperature: 1.0e-8
sweeps: 20
