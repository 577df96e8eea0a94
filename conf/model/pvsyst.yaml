# One diode for all irradiances and temperatures, nine free parameters (pvlib's calcparams_pvsyst).
_target_: pvbench.problems.models.pvsyst.pvsyst
name: pvsyst
