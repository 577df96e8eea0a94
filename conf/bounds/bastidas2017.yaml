# Table 1 of Bastidas 2017, with its explicit guess and starting ranges (eq. 5–17).
name: bastidas2017
coordinates: raw
