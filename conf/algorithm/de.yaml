# Differential evolution, DE/rand/1/bin (Storn and Price 1997).
_target_: pvbench.algorithms.DE
population: 50
mutation: 0.7
crossover: 0.9
strategy: rand1bin
