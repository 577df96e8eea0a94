# L-SHADE: adaptive differential evolution with a shrinking population (Tanabe and Fukunaga 2014).
_target_: pvbench.algorithms.LSHADE
population: null
memory: 6
best_fraction: 0.11
archive_ratio: 2.6
