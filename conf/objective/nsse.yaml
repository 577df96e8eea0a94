# Squared errors of the solved current over the squared currents, in % (Bastidas 2017, eq. 23).
name: nsse
