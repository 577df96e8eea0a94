"""The CEC's law (Dobos, J. Sol. Energy Eng. 134, 2012), as in SAM and in pvlib's ``calcparams_cec``.

It is De Soto's with silicon's band gap. Its ``Adjust`` only scales the slope of the photocurrent, so measurements
determine the product of the two, which is ``photocurrent_slope``.
"""

from collections.abc import Mapping

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics import translation
from pvbench.physics.diode import Elements
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models import desoto
from pvbench.problems.models.law import Law, reference_ranges


def cec() -> Law:
    return Law(
        "cec",
        desoto.REFERENCE_PARAMETERS,
        _elements,
        (requirements.several_conditions,),
        ranges=reference_ranges,
        of_temperature=("photocurrent_slope",),
        to_pvlib=_to_pvlib,
    )


@leaf
def _elements(x: Floats, at: Condition) -> Elements:
    return desoto.with_band_gap(x, at, translation.SILICON_GAP_EV)


def _to_pvlib(parameters: Mapping[str, float], cells: int) -> dict[str, float]:
    return desoto.reference_keywords(parameters, cells) | {"Adjust": 0.0}
