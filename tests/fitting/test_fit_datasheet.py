from dataclasses import replace

import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvbench import Datasheet, InputError, Noct, fit_datasheet

FIELDS = ("isc", "voc", "imp", "vmp", "alpha_isc", "beta_voc", "cells")


def sheet(*values):
    return Datasheet(**dict(zip(FIELDS, values, strict=True)))


KC200GT = sheet(8.21, 32.9, 7.61, 26.3, 0.00318, -0.123, 54)


def pvlib_points(reference, irradiance=1000.0, temperature=25.0):
    points = pvlib.pvsystem.singlediode(*pvlib.pvsystem.calcparams_desoto(irradiance, temperature, **reference))
    return {name.replace("_", ""): float(points[name]) for name in ("i_sc", "v_oc", "i_mp", "v_mp")}


def pvlib_beta(reference):
    return pvlib_points(reference, temperature=25.5)["voc"] - pvlib_points(reference, temperature=24.5)["voc"]


def assert_matches_stc(fit):
    rated = {name: getattr(fit.datasheet, name) for name in FIELDS[:4]}
    assert pvlib_points(fit.to_pvlib()) == pytest.approx(rated, rel=1e-6)
    assert fit.stc_misfit < 1e-9
    assert fit.parameters["resistance_series"] >= 0 and fit.parameters["resistance_shunt"] > 0


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ((13.847, 49.5, 12.965, 41.65, 0.005262, -0.1396, 72), (0.164, 140, 1.823)),
        ((2.63, 215, 2.37, 179.4, 0.001052, -0.602, 216), (4.49, 1143, 7.90)),
    ],
)
def test_modules_from_public_bug_reports(values, expected):
    fit = fit_datasheet(sheet(*values))
    assert [fit.to_pvlib()[name] for name in ("R_s", "R_sh_ref", "a_ref")] == pytest.approx(expected, rel=3e-3)
    assert_matches_stc(fit)
    assert fit.warnings == ()


@given(st.floats(0.9, 1.5), st.floats(0.02, 0.8), st.floats(60, 3000), st.floats(18, 28))
def test_a_model_is_recovered_from_the_datasheet_that_pvlib_gives_it(ideality, series, shunt, voc_exponent):
    truth = {
        "alpha_sc": 0.004,
        "a_ref": 1.54 * ideality,
        "I_L_ref": 9.0,
        "I_o_ref": 9 * 2.718**-voc_exponent,
        "R_sh_ref": shunt,
        "R_s": series,
    }
    fit = fit_datasheet(Datasheet(**pvlib_points(truth), alpha_isc=0.004, beta_voc=pvlib_beta(truth), cells=60))
    assert fit.to_pvlib() == pytest.approx(truth, rel=1e-3, abs=0)


def test_a_coefficient_out_of_reach_gets_an_effective_band_gap():
    fit = fit_datasheet(replace(KC200GT, imp=7.95))
    assert_matches_stc(fit)
    assert pvlib_beta(fit.to_pvlib()) == pytest.approx(-0.123, rel=1e-4)
    assert "EgRef" in fit.to_pvlib() and "EgRef" not in fit_datasheet(KC200GT).to_pvlib()


def test_noct_values_pull_the_model_while_stc_stays_exact():
    rated = {"isc": 6.62, "voc": 29.9, "imp": 6.13, "vmp": 23.2}
    both = replace(KC200GT, noct=Noct(**rated, temperature=47))
    fit, without = fit_datasheet(both), fit_datasheet(both, use_noct=False)
    assert_matches_stc(fit)
    assert without.parameters == fit_datasheet(KC200GT).parameters

    def errors(fit):
        return [abs(value / rated[name] - 1) for name, value in pvlib_points(fit.to_pvlib(), 800, 47).items()]

    assert fit.noct_misfit == pytest.approx(max(errors(fit)), rel=1e-4)
    assert sum(error**2 for error in errors(fit)) < sum(error**2 for error in errors(without))
    assert (fit.fitted_to, without.fitted_to) == ("noct", "beta_voc")


def test_a_half_cut_count_changes_only_the_ideality():
    half_cut = sheet(10.05, 48.0, 9.57, 39.7, 0.00402, -0.1306, 144)
    fit, whole = fit_datasheet(half_cut), fit_datasheet(replace(half_cut, cells=72))
    assert "half-cut" in fit.warnings[0] and "72 cells in series" in fit.warnings[0]
    assert (fit.to_pvlib(), whole.warnings) == (whole.to_pvlib(), ())


@pytest.mark.parametrize(
    ("change", "argument"), [({"alpha_isc": 0.04}, "alpha_unit="), ({"beta_voc": -0.37}, "beta_unit=")]
)
def test_a_percentage_taken_for_an_absolute_coefficient_is_doubted(change, argument):
    assert argument in fit_datasheet(replace(KC200GT, **change)).warnings[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"alpha_isc": -0.007364, "beta_voc": 0.086}, "look swapped"),
        ({"alpha_isc": 3.18}, "mA/K"),
        ({"beta_voc": -123}, "mV/K"),
        ({"imp": 8.3}, "below Isc"),
        ({"vmp": 12}, "above 50%"),
        ({"imp": 8.2, "vmp": 32.5}, "negative resistance"),
    ],
)
def test_impossible_values_say_why(change, cause):
    with pytest.raises(InputError, match=cause):
        fit_datasheet(replace(KC200GT, **change))
