# Two diodes for all temperatures at once, thirteen parameters (Barth 2016).
_target_: pvbench.experiments.barth2016.models.double_diode_thermal
name: double_diode_thermal
