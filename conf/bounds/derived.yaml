# Limits that follow from the data alone.
_target_: pvbench.problems.limits.derived.Derived
name: derived
coordinates: log
