# Variable projection with restarts (Golub and Pereyra 1973). It uses the diode equation itself.
_target_: pvbench.algorithms.VariableProjection
starts: 100
