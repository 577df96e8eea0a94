# Artificial hummingbird algorithm (Zhao, Wang and Mirjalili 2022).
_target_: pvbench.algorithms.AHA
population: 50
