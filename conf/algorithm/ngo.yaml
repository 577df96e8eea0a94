# Northern goshawk optimisation (Dehghani, Hubálovský and Trojovský 2021).
_target_: pvbench.algorithms.NGO
population: 50
radius: 0.02
