# Squared current errors at three key points, plus dP/dV at Vmp (Barth 2016, eq. A.4).
_target_: pvbench.experiments.barth2016.objectives.three_point_cost
name: three_point_cost
