# Three diodes, nine parameters.
name: triple_diode
