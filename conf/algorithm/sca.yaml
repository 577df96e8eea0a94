# Sine cosine algorithm (Mirjalili 2016).
_target_: pvbench.algorithms.SCA
population: 50
amplitude: 2.0
