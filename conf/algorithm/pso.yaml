# Particle swarm with an inertia weight (Shi and Eberhart 1998).
_target_: pvbench.algorithms.PSO
population: 50
inertia: 0.7298
cognitive: 1.49618
social: 1.49618
initial_speed: 0.0
boundary: reflect
random_numbers: coordinate
