# Two diodes, seven parameters.
_target_: pvbench.problems.models.diodes.double_diode
name: double_diode
