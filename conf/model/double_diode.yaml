# Two diodes, seven parameters.
name: double_diode
