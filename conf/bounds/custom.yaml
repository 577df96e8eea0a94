# Your own, such as 'bounds.ideality=[1,2]'; the rest as in auto.
_target_: pvbench.problems.limits.usual.Custom
name: custom
coordinates: null
