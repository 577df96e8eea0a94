# Ideality, Rs and Rsh; Iph and I0 follow from Isc and Voc (Cárdenas-Bravo 2021).
_target_: pvbench.experiments.cardenas2021.models.three_unknowns
name: three_unknowns
