defaults:
  - model: single_diode
  - dataset: rtc_france
  - algorithm: de
  - objective: residual_rmse
  - bounds: auto
  - executor: local
  - suite: null
  - _self_

runs: 30 # seeded runs in a trial
budget: 50000 # objective evaluations in a run
seed: 0 # run k draws from a stream that depends only on this and k
study: default # the MLflow experiment
trace_parameters: false # whether traces keep the best parameters too, beside the best value
seed_per_problem: false # whether run k draws from another stream on each problem
stop_gap: null # a run stops once it is within this fraction of the best known value
