# African vultures optimisation algorithm (Abdollahzadeh, Gharehchopogh and Mirjalili 2021).
_target_: pvbench.algorithms.AVOA
population: 50
first_leader: 0.8
disturbance: 2.5
roam: 0.6
siege: 0.6
gather: 0.4
