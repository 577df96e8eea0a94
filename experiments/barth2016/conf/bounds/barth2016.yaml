# Eq. 14 to 20 of Barth 2016, scaled from a cell to the device.
_target_: pvbench.experiments.barth2016.limits.PrintedLimits
name: barth2016
coordinates: raw
