# Rcr-IJADE: JADE with parents chosen by rank and a repaired crossover rate (Gong and Cai 2013).
_target_: pvbench.algorithms.RcrIJADE
population: 50
best_fraction: 0.05
learning_rate: 0.1
