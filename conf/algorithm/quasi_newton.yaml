# Local quasi-Newton search with finite differences (SciPy's L-BFGS-B).
_target_: pvbench.algorithms.QuasiNewton
tolerance: 1.0e-12
scaled: true
restarts: false # a ranking turns them on
