# Relative errors of the key points, plus I at Voc and dP/dV at Vmp (Barth 2016, eq. 10).
_target_: pvbench.experiments.barth2016.objectives.key_point_error
name: key_point_error
