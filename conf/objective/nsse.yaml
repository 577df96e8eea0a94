# Squared errors of the solved current over the squared currents, in % (Bastidas 2017, eq. 23).
_target_: pvbench.problems.objectives.solved.nsse
name: nsse
