# Gorilla troops optimiser (Abdollahzadeh, Gharehchopogh and Mirjalili 2021).
_target_: pvbench.algorithms.GTO
population: 50
migration: 0.03
following: 0.8
violence: 3.0
