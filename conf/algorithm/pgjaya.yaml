# Performance-guided Jaya (Yu et al. 2019).
_target_: pvbench.algorithms.PGJAYA
population: 20
