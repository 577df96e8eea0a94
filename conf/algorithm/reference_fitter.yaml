# pvbench's own fitter. It uses the diode equation itself.
_target_: pvbench.algorithms.ReferenceFitter
