# Reconstructed: the 188-point module curve of Li 2023, from its best fit and seeded noise.
_target_: pvbench.experiments.li2023.data.xsi12922
name: xsi12922
path: null # a file with the original data, to use instead
