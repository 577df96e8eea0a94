# One diode, five parameters.
name: single_diode
