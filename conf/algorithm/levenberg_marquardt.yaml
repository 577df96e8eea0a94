# Levenberg-Marquardt with restarts (Marquardt 1963). It sees the error at each point.
_target_: pvbench.algorithms.LevenbergMarquardt
tolerance: 1.0e-10
