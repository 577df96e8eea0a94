# STP6-120/36 module of 36 cells with its usual limits, from your own copy: dataset.path=...
_target_: pvbench.data.supplied_curves.stp6_120_36
name: stp6_120_36
path: null
temperature: 55.0  # °C
