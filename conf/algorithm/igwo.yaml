# Improved grey wolf optimiser (Nadimi-Shahraki, Taghian and Mirjalili 2021).
_target_: pvbench.algorithms.IGWO
population: 50
