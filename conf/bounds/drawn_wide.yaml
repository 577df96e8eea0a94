# A wide box, in log coordinates, drawn at random around the optimum as in the standard suite.
_target_: pvbench.results.drawn_limits.DrawnWide
name: drawn_wide
draw: ${seed}
coordinates: null
