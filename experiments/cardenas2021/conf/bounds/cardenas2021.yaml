# From the key points alone, for model=three_unknowns (Cárdenas-Bravo 2021, eq. 25–34).
_target_: pvbench.experiments.cardenas2021.limits.PowerLossLimits
name: cardenas2021
coordinates: raw
phi: 1.0 # the loss of power, in %, that sets the least Rs and the most Rsh
