# Moth-flame optimisation (Mirjalili 2015).
_target_: pvbench.algorithms.MFO
population: 50
spiral: 1.0
