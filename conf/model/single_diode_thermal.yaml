# One diode for all temperatures at once, ten parameters (Barth 2016).
name: single_diode_thermal
