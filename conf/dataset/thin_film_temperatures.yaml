# One thin-film cell, measured from 123 to 303 K (Empa): dataset.kelvin=... or all.
_target_: pvbench.data.thin_film.thin_film_temperatures
name: thin_film_temperatures
kelvin: 303  # 123, 143, 163, 183, 203, 223, 243, 264, 283, 303 or all
power_quadrant: true  # false gives the whole sweep, far into reverse and forward bias
