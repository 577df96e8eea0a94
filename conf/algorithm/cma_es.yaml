# CMA-ES with restarts that double the population, through the cma package (Auger and Hansen 2005).
_target_: pvbench.algorithms.CMAES
population: null
step: 0.3
growth: 2.0
