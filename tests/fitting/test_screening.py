"""What is left out of an outdoor log, and when a log holds two modules."""

from dataclasses import replace

import numpy as np
import pytest
from pvlib import pvsystem

from pvbench import Curve, InputError
from pvbench.fitting.conditions.screening import screen


def log(seed, count=80):
    rng = np.random.default_rng(seed)
    irradiance = rng.uniform(120, 1100, count)
    temperature = 15 + 0.03 * irradiance + rng.normal(0, 5, count)
    points = pvsystem.singlediode(
        *pvsystem.calcparams_desoto(irradiance, temperature, 0.004, 1.6, 8.7, 5e-10, 400, 0.3)
    )
    measured = irradiance * rng.normal(1, 0.015, count)
    return [
        Curve([0, row.v_mp, row.v_oc], [row.i_sc, row.i_mp, 0], cells=60, irradiance=g, temperature=t, name=f"row {k}")
        for k, (row, g, t) in enumerate(zip(points.itertuples(), measured, temperature, strict=True))
    ]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("clouds", [0, 1, 8, 20])
def test_passing_clouds_are_left_out_and_nothing_else(seed, clouds):
    curves, rng = log(seed), np.random.default_rng(seed)
    factors = rng.uniform(1.4, 2.5, clouds) ** rng.choice([-1, 1], clouds)
    cloudy = [replace(curve, irradiance=curve.irradiance * k) for curve, k in zip(curves, factors, strict=False)]
    kept, warnings = screen(cloudy + curves[clouds:])
    assert kept == curves[clouds:]
    assert sum(int(warning.split()[2]) for warning in warnings) == clouds


def test_nights_gaps_and_shade_each_get_their_reason():
    first, second, third, *others = log(0)
    shaded = replace(third, current=third.current * [1, 0.6, 1])
    kept, warnings = screen([replace(first, temperature=None), replace(second, irradiance=19.9), shaded, *others])
    assert kept == others
    for number, (warning, reason) in enumerate(zip(warnings, ("a temperature", "20 W/m²", "shade"), strict=True)):
        assert warning.endswith(f"{reason}: row {number}.")


@pytest.mark.parametrize(
    ("volts", "amperes", "count"), [(1.2, 1, 4), (1.2, 1, 40), (1, 0.7, 16), (1, 1.3, 40), (1.1, 1.3, 60)]
)
def test_a_second_module_is_refused(volts, amperes, count):
    other = [replace(each, voltage=each.voltage * volts, current=each.current * amperes) for each in log(1, count)]
    with pytest.raises(InputError, match="different modules"):
        screen(log(0) + other)
