"""The curves (Easwarakhanthan et al., Int. J. Solar Energy 4, 1986) and the datasheets that most papers fit."""

from pvbench.data.bundle import columns_of
from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet, Noct


def rtc_france(temperature: float = 33.0) -> Curve:
    """The R.T.C. France silicon cell, at a temperature in °C."""
    return _curve("rtc_france", 1, temperature, usual_limits(1, 1e-6, 0.5, 100))


def pwp201(temperature: float = 45.0) -> Curve:
    """The Photowatt-PWP201 module, at a temperature in °C."""
    return _curve("pwp201", 36, temperature, usual_limits(2, 5e-5, 2, 2000))


def usual_limits(photocurrent: float, saturation: float, series: float, shunt: float) -> dict[str, tuple[float, float]]:
    """The form in which papers give limits: from 0 to these values in A and Ω, and an ideality from 1 to 2."""
    return {
        "photocurrent": (0, photocurrent),
        "saturation_current": (0, saturation),
        "ideality": (1, 2),
        "resistance_series": (0, series),
        "resistance_shunt": (0, shunt),
    }


def _curve(name: str, cells: int, temperature: float, limits: dict[str, tuple[float, float]]) -> Curve:
    voltage, current = columns_of(name)
    return Curve(
        voltage,
        current,
        cells=cells,
        temperature=temperature,
        irradiance=1000.0,
        usual_limits=limits,
        name=name,
        origin=name,
    )


# Cárdenas-Bravo et al. 2021, Tables 3 and A1; the NOCT of 47 °C is Kyocera's.
KC200GT = Datasheet(
    isc=8.21, voc=32.9, imp=7.61, vmp=26.3, alpha_isc=3.18e-3, beta_voc=-0.123, cells=54,
    noct=Noct(isc=6.62, voc=29.9, imp=6.13, vmp=23.2, temperature=47), name="kc200gt",
)  # fmt: skip
# Chellaswamy and Ramesh 2016, Table 8; the temperature coefficients are Siemens's.
SM55 = Datasheet(isc=3.45, voc=21.7, imp=3.15, vmp=17.4, alpha_isc=1.2e-3, beta_voc=-0.077, cells=36, name="sm55")
