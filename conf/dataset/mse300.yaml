# Measured key points of a Mission Solar MSE300SQ5T, at 27 conditions (Sandia).
_target_: pvbench.data.matrices.mse300
name: mse300
