# Chaos particle swarm (after Liu et al. 2005); an approximation.
_target_: pvbench.algorithms.CPSO
population: 50
social: 2.05
least_inertia: 0.4
most_inertia: 0.9
