# STM6-40/36 module of 36 cells with its usual limits, from your own copy: dataset.path=...
_target_: pvbench.data.supplied_curves.stm6_40_36
name: stm6_40_36
path: null
temperature: 51.0  # °C
