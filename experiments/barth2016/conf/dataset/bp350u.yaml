# Reconstructed: the BP 350U curves of Barth 2016, from its two-diode fits.
_target_: pvbench.experiments.barth2016.data.bp350u
name: bp350u
temperature: 25 # 0, 25, 50 or 75 °C, or all
check_points: false # 64 points instead of the 11 for fitting
path: null # a file with the original data, to use instead
