# @package _global_
# Chellaswamy 2016's headline trial: DET fits one diode to the RTC France cell.
# The same trial as chellaswamy2016/comparison/single_diode/DET.
defaults:
  - override /model: single_diode
  - override /dataset: rtc_france
  - override /algorithm: det
  - override /bounds: literature

study: chellaswamy2016
runs: 100
budget: 75150
algorithm:
  population: 150
