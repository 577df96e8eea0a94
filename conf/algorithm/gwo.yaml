# Grey wolf optimiser (Mirjalili, Mirjalili and Lewis 2014).
_target_: pvbench.algorithms.GWO
population: 50
