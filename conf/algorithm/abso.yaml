# Artificial bee swarm (Askarzadeh and Rezazadeh 2013); an approximation.
_target_: pvbench.algorithms.ABSO
population: 30
scouts: 5
elites: 5
first_weight: 2.5
last_weight: 1.5
first_radius: 0.2
last_radius: 0.02
boundary: coordinate
