# @package _global_
# Barth 2016's headline trial: cuckoo search fits two diodes to four reconstructed curves at once.
# The same trial as barth2016/thermal/two_diodes/CS.
defaults:
  - override /model: double_diode_thermal
  - override /dataset: bp350u
  - override /algorithm: cs
  - override /objective: current_mae
  - override /bounds: barth2016

study: barth2016
runs: 20
budget: 20000
dataset:
  temperature: all
  per_cell: true
algorithm:
  population: 25
  discovery: 0.25
