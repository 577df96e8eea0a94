# @package _global_
# Li 2023's headline trial: AHA fits two diodes to the module's reconstructed curve.
# The same trial as li2023/comparison/AHA/equal_iterations.
defaults:
  - override /model: double_diode
  - override /dataset: xsi12922
  - override /algorithm: aha
  - override /bounds: li2023

study: li2023
runs: 10  # the first half of that trial's
budget: 320401
dataset:
  per_cell: true
algorithm:
  population: 400
