# J: relative RMS error of the key points at STC and NOCT, in % (Cárdenas-Bravo 2021, eq. 47).
_target_: pvbench.experiments.cardenas2021.objectives.stc_noct_error
name: stc_noct_error
