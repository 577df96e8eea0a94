# Local trust-region search with finite differences (SciPy's trust-constr).
_target_: pvbench.algorithms.TrustRegion
tolerance: 1.0e-10
scaled: true
restarts: false # a ranking turns them on
