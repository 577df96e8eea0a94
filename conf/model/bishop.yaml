# One diode with reverse breakdown and thin-film recombination, ten parameters (pvlib's bishop88).
_target_: pvbench.problems.models.bishop.bishop
name: bishop
