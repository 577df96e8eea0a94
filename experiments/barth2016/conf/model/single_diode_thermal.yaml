# One diode for all temperatures at once, ten parameters (Barth 2016).
_target_: pvbench.experiments.barth2016.models.single_diode_thermal
name: single_diode_thermal
