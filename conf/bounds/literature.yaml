# The limits that papers use for the dataset.
_target_: pvbench.problems.limits.usual.Literature
name: literature
coordinates: raw
