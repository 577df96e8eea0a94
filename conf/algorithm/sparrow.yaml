# Sparrow search algorithm (Xue and Shen 2020).
_target_: pvbench.algorithms.Sparrow
population: 50
producers: 0.2
safety: 0.8
sentinels: 20
