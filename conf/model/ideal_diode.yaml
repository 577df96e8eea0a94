# One diode and no resistances, three parameters (Cárdenas-Bravo 2021).
name: ideal_diode
