# Genetic algorithm with the operators of MATLAB's ga.
_target_: pvbench.algorithms.GA
population: 100
elites: 2
crossover_fraction: 0.8
selection: stochastic_uniform
crossover: scattered
mutation: uniform
mutation_rate: 0.01
seeded: false
stall_generations: null
stall_tolerance: 1.0e-6
