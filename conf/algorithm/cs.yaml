# Cuckoo search with Lévy flights (Yang and Deb 2009).
_target_: pvbench.algorithms.CS
population: 25
discovery: 0.25
step: 0.01
