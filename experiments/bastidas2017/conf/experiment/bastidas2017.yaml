# @package _global_
# Bastidas 2017's headline trial: a seeded GA fits the BP585's five key points at STC.
# The same trial as bastidas2017/estimates/1000_W_m2_25_C/PM.
defaults:
  - override /dataset: sandia
  - override /algorithm: ga
  - override /objective: six_equation_cost
  - override /bounds: bastidas2017

study: bastidas2017
runs: 20
budget: 50000
algorithm:
  population: 20
  elites: 15
  crossover_fraction: 0.85
  selection: tournament
  crossover: intermediate
  mutation: adaptive_feasible
  seeded: true
  stall_generations: 50
