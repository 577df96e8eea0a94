# Squared residuals at five points and of dP/dV at the maximum (Bastidas 2017, eq. 4).
name: six_equation_cost
