# Two diodes for all irradiances and temperatures, with corrected idealities, ten parameters (Li 2023).
_target_: pvbench.experiments.li2023.models.li
name: li
