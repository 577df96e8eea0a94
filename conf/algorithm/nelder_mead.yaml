# The Nelder-Mead simplex with restarts (Nelder and Mead 1965).
_target_: pvbench.algorithms.NelderMead
step: 0.1
tolerance: 1.0e-10
