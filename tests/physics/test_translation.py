import numpy as np
import pvlib
import pytest

from pvbench import Circuit, IdealityCorrection, InputError, sensitivities, translate_desoto, translate_li
from pvbench.physics.constants import thermal_voltage

ELEMENTS = {
    "photocurrent": 8.2,
    "saturation_current": 2e-9,
    "resistance_series": 0.3,
    "resistance_shunt": 190.0,
    "nNsVth": 1.48,
}
STC = Circuit(**ELEMENTS)


def flat(circuit):
    return [np.ravel(getattr(circuit, name))[0] for name in ELEMENTS]


@pytest.mark.parametrize(("irradiance", "temperature"), [(1000, 25), (200, 60), (1100, -10)])
def test_desoto_matches_pvlib(irradiance, temperature):
    expected = pvlib.pvsystem.calcparams_desoto(irradiance, temperature, 3e-3, 1.48, 8.2, 2e-9, 190, 0.3)
    moved = translate_desoto(STC, irradiance=irradiance, temperature=temperature, alpha_isc=3e-3)
    assert flat(moved) == pytest.approx(expected, rel=1e-8, abs=0)


def test_the_form_that_bastidas_prints():
    moved = translate_desoto(STC, irradiance=500, temperature=55, alpha_isc=0, form="bastidas2017")
    assert moved.resistance_shunt == pytest.approx(95)
    assert moved.nNsVth[0] == pytest.approx(1.48 * (328.15 / 298.15) ** 2)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [({"irradiance": 0}, "irradiance"), ({"temperature": -300}, "absolute zero"), ({"form": "x"}, "varshni")],
)
def test_refuses_impossible_conditions(fault, cause):
    with pytest.raises(InputError, match=cause):
        translate_desoto(STC, **{"irradiance": 800, "temperature": 40, "alpha_isc": 0} | fault)


def li(irradiance, temperature, correction=None):
    reference = {"reference_irradiance": 1012.7, "reference_temperature": 24.9, "cells": 54, "alpha_isc": 3e-3}
    return translate_li(STC, irradiance=irradiance, temperature=temperature, correction=correction, **reference)


def test_li_leaves_the_reference_alone():
    assert flat(li(1012.7, 24.9, IdealityCorrection())) == pytest.approx(flat(STC), rel=1e-14, abs=0)


def test_li_corrects_the_ideality_by_the_printed_amounts():
    for condition, factor in (((620, 24.9), 1.016), ((1012.7, 29.9), 1.005), ((620, 29.9), 1.021)):
        assert li(*condition, IdealityCorrection()).nNsVth[0] / li(*condition).nNsVth[0] == pytest.approx(factor)


def test_li_follows_its_equations():
    # By hand: Eg is 1.115647 eV at 298.05 K and 1.108777 eV at 323.15 K.
    ideality, warming = 1.48 / thermal_voltage(24.9, 54), 323.15 / 298.05
    growth = warming**3 * np.exp((1.115647 / 298.05 - 1.108777 / 323.15) / (ideality * 8.617333e-5))
    series = 0.3 * warming**3 * (1 + 0.217 * np.log(2))
    expected = [(8.2 + 3e-3 * 25.1) / 2, 2e-9 * growth, series, 380, 1.48 * warming]
    assert flat(li(1012.7 / 2, 50)) == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("name", ELEMENTS)
def test_sensitivities_match_finite_differences(name):
    voltage, step = np.linspace(1, 32, 12), 1e-5 * ELEMENTS[name]
    above, below = (Circuit(**ELEMENTS | {name: ELEMENTS[name] + sign * step}) for sign in (1, -1))
    current = STC.current(voltage)
    held = (above.residual(voltage, current) - below.residual(voltage, current)) / (2 * step)
    solved = (above.current(voltage) - below.current(voltage)) / (2 * step)
    assert sensitivities(STC, voltage)[name] == pytest.approx(held, rel=1e-5, abs=1e-14 / step)
    assert sensitivities(STC, voltage, solved=True)[name] == pytest.approx(solved, rel=1e-5, abs=1e-14 / step)
