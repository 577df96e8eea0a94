# Three diodes, nine parameters.
_target_: pvbench.problems.models.diodes.triple_diode
name: triple_diode
