# SciPy's SLSQP on the logarithm of the cost, with restarts (Kraft 1988).
_target_: pvbench.algorithms.SLSQP
tolerance: 1.0e-10
