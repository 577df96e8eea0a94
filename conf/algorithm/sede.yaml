# SEDE: differential evolution with an ensemble of strategies (Liang et al. 2020).
_target_: pvbench.algorithms.SEDE
population: 30
