# One diode and no resistances, three parameters (Cárdenas-Bravo 2021).
_target_: pvbench.experiments.cardenas2021.models.ideal_diode
name: ideal_diode
