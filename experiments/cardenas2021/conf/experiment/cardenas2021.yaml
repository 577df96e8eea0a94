# @package _global_
# Cárdenas-Bravo 2021's headline trial: DE with adaptive limits fits the KC200GT datasheet.
# The same trial as cardenas2021/kc200gt/Proposed.
defaults:
  - override /model: three_unknowns
  - override /dataset: kc200gt
  - override /algorithm: de_adaptive_bounds
  - override /objective: stc_noct_error
  - override /bounds: cardenas2021

study: cardenas2021
runs: 30
budget: 28350
