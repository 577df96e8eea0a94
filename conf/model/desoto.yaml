# One diode for all irradiances and temperatures, seven parameters (pvlib's calcparams_desoto).
_target_: pvbench.problems.models.desoto.desoto
name: desoto
