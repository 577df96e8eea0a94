# Pattern search along the coordinates, restarted when it converges (Torczon 1997).
_target_: pvbench.algorithms.PatternSearch
mesh: 0.25
expansion: 2.0
contraction: 0.5
tolerance: 1.0e-9
