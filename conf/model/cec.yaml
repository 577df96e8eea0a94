# De Soto's law with silicon's band gap, six parameters (SAM, and pvlib's calcparams_cec).
_target_: pvbench.problems.models.cec.cec
name: cec
