# Cuckoo search with Nelder–Mead simplexes (Jovanovic, Kais and Alharbi 2014); an approximation.
_target_: pvbench.algorithms.CSNMS
population: 20
discovery: 0.25
period: 25
