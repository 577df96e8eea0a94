# One of 47 thin-film cells, measured at room temperature (Empa): dataset.curve=1 to 47.
_target_: pvbench.data.thin_film.thin_film_cells
name: thin_film_cells
curve: 1
power_quadrant: true  # false gives the whole sweep, far into reverse and forward bias
