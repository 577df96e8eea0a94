# Reconstructed: an SM55 module or array at 25 °C, from its datasheet (for Chellaswamy 2016).
_target_: pvbench.experiments.chellaswamy2016.data.sm55_curve
name: sm55_curve
irradiance: 1000 # W/m²
series: 1 # modules in a string
parallel: 1 # strings
path: null # a file with the original data, to use instead
