# Pelican optimisation algorithm (Trojovský and Dehghani 2022).
_target_: pvbench.algorithms.POA
population: 50
radius: 0.2
