# Short runs of differential evolution whose quartiles shrink the limits (Cárdenas-Bravo et al. 2021).
_target_: pvbench.algorithms.DEAdaptiveBounds
population: 30
mutation: 0.4
crossover: 0.4
generations: 6
runs: 9
rounds: 15
adapt: true
