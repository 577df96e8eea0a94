# Those of the standard suite, from the curve's Isc and Voc.
_target_: pvbench.problems.limits.standard.Standard
name: standard
coordinates: log
