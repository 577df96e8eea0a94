# @package _global_
# Three optimisers on the two classic curves, as in `make demo`.
study: demo

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm: de,pso,lshade
      dataset: rtc_france,pwp201
