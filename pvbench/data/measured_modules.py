"""Whole curves of crystalline silicon modules: one outdoors at many conditions, and one of 72 cells."""

from functools import cache

from pvbench.data.bundle import Measurement, columns_of, curve_number, key_points, points_of, rows_of
from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet

# As the source states them.
MITSUBISHI_CELLS = 36
MITSUBISHI_ALPHA_ISC_A_K = 0.0054
MITSUBISHI_BETA_VOC_V_K = -0.0774


def mitsubishi(curve: int | str = 1) -> Curve | CurveSet:
    """One of Sandia's outdoor curves of a Mitsubishi PV-UE125MF5N, counted from 1, or ``"all"`` of them."""
    count = len(mitsubishi_curves())
    if curve == "all":
        return CurveSet(tuple(_outdoor_curve(number) for number in range(1, count + 1)), "mitsubishi")
    return _outdoor_curve(curve_number(curve, count, "curve, unless it is 'all',"))


@cache
def mitsubishi_curves() -> tuple[Measurement, ...]:
    """The outdoor curves, by rising irradiance in steps of 25 W/m², and within a step by rising temperature."""
    listed = []
    for row in rows_of("mitsubishi_curves"):
        number, irradiance, temperature = int(row["curve"]), float(row["irradiance_W_m2"]), float(row["temperature_C"])
        measurement = Measurement(
            name=f"mitsubishi {number} ({irradiance:.0f} W/m², {temperature:.0f} °C)",
            dataset="mitsubishi",
            options={"curve": number},
            device="mitsubishi",
            sample="mitsubishi",
            temperature=temperature,
            irradiance=irradiance,
            stated=key_points(row),
        )
        listed.append(measurement)
    return tuple(listed)


def module72(temperature: float = 25.0) -> Curve:
    """A module of 72 cells, at a temperature in °C. Its source fits it at 25 °C, and states no irradiance."""
    voltage, current = columns_of("module72")
    return Curve(voltage, current, cells=72, temperature=temperature, name="module72", origin="module72")


def module72_curves() -> tuple[Measurement, ...]:
    """The module's only curve, listed like those of the other sets."""
    name = "module72"
    only = Measurement(
        name=name, dataset=name, options={}, device=name, sample=name, temperature=25.0, irradiance=None, stated=None
    )
    return (only,)


def _outdoor_curve(number: int) -> Curve:
    listed = mitsubishi_curves()[number - 1]
    return Curve(
        *points_of("mitsubishi", number),
        cells=MITSUBISHI_CELLS,
        temperature=listed.temperature,
        irradiance=listed.irradiance,
        name=listed.name,
        origin=listed.dataset,
    )
