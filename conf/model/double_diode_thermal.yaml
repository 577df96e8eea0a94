# Two diodes for all temperatures at once, thirteen parameters (Barth 2016).
name: double_diode_thermal
