# Table 2 of Li 2023, for two diodes, scaled from a cell to the device.
_target_: pvbench.experiments.li2023.limits.PrintedLimits
name: li2023
coordinates: raw
