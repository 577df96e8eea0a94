# The literature's limits where the dataset has them, else derived ones.
_target_: pvbench.problems.limits.usual.Auto
name: auto
coordinates: null
