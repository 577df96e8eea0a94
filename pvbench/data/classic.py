"""The two curves that nearly every paper fits (Easwarakhanthan et al., Int. J. Solar Energy 4, 1986)."""

from pvbench.data.bundle import columns_of
from pvbench.data.curve import Curve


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
