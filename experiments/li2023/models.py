"""The paper's law as a model: two diodes at standard test conditions, moved to others by eq. 11–21."""

from pvbench.arrays import Floats
from pvbench.data.outline import Outline
from pvbench.experiments.li2023.translation import translated
from pvbench.jit import leaf
from pvbench.physics.constants import STC_IRRADIANCE_W_M2
from pvbench.physics.diode import Elements
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.law import STC_K, Law, Range, diode_ranges, reference_ranges
from pvbench.problems.parameters import per_diode

_DIODES = per_diode(("saturation_current_ref", "ideality_ref"), 2)
_PARAMETERS = (
    *("photocurrent_ref", "photocurrent_slope", *_DIODES, "resistance_series_ref", "resistance_shunt_ref"),
    *("ideality_per_irradiance", "ideality_per_kelvin"),
)
# Voc/nNsVth of a silicon cell with the paper's idealities of 1 and 2.
_VOC_EXPONENTS = (24.0, 12.0)


def li() -> Law:
    """The two coefficients of the correction are parameters. Fix them at 0 for the uncorrected law."""
    return Law(
        "li",
        _PARAMETERS,
        _elements,
        (requirements.several_conditions,),
        ranges=_ranges,
        of_temperature=("photocurrent_slope", "ideality_per_kelvin"),
        of_irradiance=("ideality_per_irradiance",),
    )


@leaf
def _elements(x: Floats, at: Condition) -> Elements:
    volts = at.thermal_voltage * STC_K / at.kelvin
    stc = Elements(x[0], (x[2], x[4], 0.0), (x[3] * volts, x[5] * volts, 1.0), x[6], x[7], 2)
    correction = 1 + x[8] * (STC_IRRADIANCE_W_M2 - at.irradiance) + x[9] * (at.kelvin - STC_K)
    return translated(stc, volts, at.irradiance / STC_IRRADIANCE_W_M2, STC_K, at.kelvin, x[1], correction)


def _ranges(device: Outline) -> dict[str, Range]:
    diodes = (each for exponent in _VOC_EXPONENTS for each in diode_ranges(device, exponent, share=0.5))
    ranges = reference_ranges(device) | dict(zip(_DIODES, diodes, strict=True))
    ranges |= {"ideality_per_irradiance": Range(-5e-4, 0.0, 5e-4), "ideality_per_kelvin": Range(-0.01, 0.0, 0.01)}
    return {name: ranges[name] for name in _PARAMETERS}
