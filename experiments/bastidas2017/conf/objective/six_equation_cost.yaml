# Squared residuals at five points and of dP/dV at the maximum (Bastidas 2017, eq. 4).
_target_: pvbench.experiments.bastidas2017.objectives.six_equation_cost
name: six_equation_cost
