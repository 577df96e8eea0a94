# Ideality, Rs and Rsh; Iph and I0 follow from Isc and Voc (Cárdenas-Bravo 2021).
name: three_unknowns
