# Chaos particle swarm with adaptive inertia and a chaotic local search; an approximation.
_target_: pvbench.algorithms.CPSO
population: 50
social: 2.05
least_inertia: 0.4
most_inertia: 0.9
version: local_search
cognitive: 2.05
probes: 10
radius: 0.1
