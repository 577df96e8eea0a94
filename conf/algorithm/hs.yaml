# Harmony search (Geem, Kim and Loganathan 2001).
_target_: pvbench.algorithms.HS
population: 30
memory_rate: 0.9
pitch_rate: 0.3
bandwidth: 0.01
