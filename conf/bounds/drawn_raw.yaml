# A box as papers set it, in raw units, drawn at random around the optimum as in the standard suite.
_target_: pvbench.results.drawn_limits.DrawnRaw
name: drawn_raw
draw: ${seed}
coordinates: null
