# One diode, five parameters.
_target_: pvbench.problems.models.diodes.single_diode
name: single_diode
