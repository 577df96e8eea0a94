# Measured key points of one of 20 modules, at 18 conditions (NREL): dataset.module=NAME.
_target_: pvbench.data.matrices.nrel_matrix
name: nrel_matrix
module: xSi12922
