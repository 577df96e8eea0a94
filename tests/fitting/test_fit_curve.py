import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from helpers import OUTSIDE, needs_outside_data
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, lsq_linear

from pvbench import Bounds, Circuit, Curve, InputError, Problem, fit_curve, load_dataset, read_curves
from pvbench.arithmetic.quadratic import minimise_in_box
from pvbench.fitting.curve.reference import best_fit

MODULE = {
    "photocurrent": 9.0,
    "saturation_current": 2e-10,
    "resistance_series": 0.3,
    "resistance_shunt": 400.0,
    "nNsVth": 1.6,
}
VOLTAGE = np.linspace(0, 39.2, 60)
CURRENT = pvlib.pvsystem.i_from_v(VOLTAGE, **MODULE)
NOISE = np.random.default_rng(0).normal(0, 0.005, VOLTAGE.size)


def module(voltage=VOLTAGE, current=CURRENT + NOISE, **conditions):
    return Curve(voltage, current, **{"cells": 60, "temperature": 25} | conditions)


def assert_best_values(curve, bounds, model, residual, current):
    for objective, best in (("residual_rmse", residual), ("current_rmse", current)):
        problem = Problem(curve, model=model, objective=objective, bounds=bounds)
        parameters = best_fit(problem)
        assert problem.cost(parameters) == pytest.approx(best, rel=1e-9)
        assert all(least <= parameters[name] <= most for name, (least, most) in problem.limits.items())


@pytest.mark.parametrize(
    ("dataset", "model", "residual", "current"),
    [
        ("rtc_france", "single_diode", 9.860218779e-4, 7.730062690e-4),
        ("rtc_france", "double_diode", 9.824848761e-4, 7.419370501e-4),
        ("pwp201", "single_diode", 2.425074868e-3, 2.052960641e-3),
        ("pwp201", "double_diode", 2.425074868e-3, 2.052960641e-3),
    ],
)
def test_the_best_known_fits(dataset, model, residual, current):
    assert_best_values(dataset, "literature", model, residual, current)


@needs_outside_data
@pytest.mark.parametrize(
    ("file", "temperature", "most", "model", "residual", "current"),
    [
        ("stm6_40_36", 51, (2, 36000), "single_diode", 1.729813710e-3, 1.721921512e-3),
        ("stm6_40_36", 51, (2, 36000), "double_diode", 1.688412363e-3, 1.673843372e-3),
        ("stp6_120_36", 55, (8, 54000), "single_diode", 1.660060313e-2, 1.425106356e-2),
        ("stp6_120_36", 55, (8, 54000), "double_diode", 1.660060313e-2, 1.425106356e-2),
    ],
)
def test_the_best_known_fits_of_other_modules(file, temperature, most, model, residual, current):
    curve = read_curves(OUTSIDE / "curves" / f"{file}.csv", cells=36, temperature=temperature)[0].get()
    limits = {
        "photocurrent": (0, most[0]),
        "saturation_current": (0, 5e-5),
        "ideality": (1, 2),
        "resistance_series": (0, 12.96),
        "resistance_shunt": (0, most[1]),
    }
    assert_best_values(curve, Bounds("custom", limits=limits), model, residual, current)


@needs_outside_data
@pytest.mark.parametrize("case", ["case1", "case2"])
def test_exact_curves_are_recovered(case):
    truths = pd.read_csv(OUTSIDE / "ivcurves" / f"{case}.csv").rename(columns={"n": "ideality"})
    curves = json.loads((OUTSIDE / "ivcurves" / f"{case}.json").read_text())["IV Curves"]
    for points, truth in zip(curves, truths.drop(columns="Index").to_dict("records"), strict=True):
        fit = fit_curve(module(points["Voltages"], points["Currents"], cells=truth.pop("cells_in_series")))
        assert {name: fit.parameters[name] for name in truth} == pytest.approx(truth, rel=1e-6, abs=0)


@settings(max_examples=60)
@given(st.floats(-5, 1.3), st.floats(-0.4, 2.5), st.floats(6, 50), st.floats(-2.5, -0.6), st.floats(0.5, 3.5))
def test_any_device_is_recovered_from_pvlibs_curve(log_isc, log_voc, voc_exponent, log_series, log_shunt):
    isc, voc = 10**log_isc, 10**log_voc
    truth = {
        "photocurrent": isc,
        "saturation_current": isc * np.exp(-voc_exponent),
        "resistance_series": voc / isc * 10**log_series,
        "resistance_shunt": voc / isc * 10**log_shunt,
        "nNsVth": voc / voc_exponent,
    }
    voltage = np.linspace(0, voc, 50)
    fit = fit_curve(Curve(voltage, pvlib.pvsystem.i_from_v(voltage, **truth)))
    assert fit.to_pvlib() == pytest.approx(truth, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("model", "saturation", "nNsVth"),
    [("double_diode", (1e-10, 2e-6), (0.026, 0.052)), ("triple_diode", (1e-10, 2e-6, 2e-4), (0.026, 0.052, 0.12))],
)
def test_several_diodes_are_recovered_in_ascending_ideality(model, saturation, nNsVth):
    truth = Circuit(
        photocurrent=1, saturation_current=saturation, nNsVth=nNsVth, resistance_series=0.02, resistance_shunt=80
    )
    voltage = np.linspace(-0.3, 0.62, 300)
    fit = fit_curve(Curve(voltage, truth.current(voltage), cells=1, temperature=25), model=model)
    assert fit.circuit.nNsVth == pytest.approx(nNsVth, rel=1e-5)
    assert fit.circuit.saturation_current == pytest.approx(saturation, rel=1e-4, abs=0)
    assert fit.warnings == ()


def test_results_go_straight_into_pvlib():
    fit = fit_curve(module())
    theirs = pvlib.pvsystem.singlediode(**fit.to_pvlib())
    assert list(vars(fit.key_points).values()) == pytest.approx(
        [theirs[name] for name in ("i_sc", "v_oc", "i_mp", "v_mp")]
    )
    errors = pvlib.pvsystem.i_from_v(VOLTAGE, **fit.to_pvlib()) - fit.curve.current
    assert (fit.rmse, fit.mae) == pytest.approx((np.sqrt(np.mean(errors**2)), np.mean(abs(errors))))
    assert fit.warnings == ()


def test_the_order_of_the_points_changes_nothing():
    order = np.random.default_rng(1).permutation(VOLTAGE.size)
    assert fit_curve(module(VOLTAGE[order], (CURRENT + NOISE)[order])).parameters == fit_curve(module()).parameters


def test_no_step_lowers_the_absolute_error():
    curve = load_dataset("rtc_france")
    fit = fit_curve(curve, objective="current_mae")

    def errors(name="nNsVth", change=0.0):
        values = fit.to_pvlib() | {name: fit.parameters[name] * (1 + change)}
        return (pvlib.pvsystem.i_from_v(curve.voltage, **values) - curve.current) / fit.mae

    slopes = np.column_stack([(errors(name, 1e-6) - errors(name, -1e-6)) / 2e-6 for name in MODULE])
    ones = np.eye(curve.voltage.size)
    least = linprog(
        np.r_[np.zeros(5), np.ones(len(ones))],
        np.block([[slopes, -ones], [-slopes, -ones]]),
        np.r_[-errors(), errors()],
        bounds=(None, None),
    )
    assert least.fun / len(ones) == pytest.approx(1, rel=1e-6)


def test_limits_may_fix_parameters_and_differ_by_diode():
    limits = {"ideality_1": 2.0, "ideality_2": 1.0, "resistance_shunt": (0, 40)}
    curve = load_dataset("rtc_france")
    best = best_fit(
        Problem(curve, model="double_diode", objective="current_rmse", bounds=Bounds("derived", limits=limits))
    )
    fit = fit_curve(curve, model="double_diode", limits=limits)
    assert (best["ideality_1"], best["resistance_shunt"]) == (2, 40)
    assert (fit.parameters["ideality_2"], fit.parameters["saturation_current_2"]) == (2, best["saturation_current_1"])
    assert "ideality_1" not in fit.standard_errors
    assert any("resistance_shunt is at its upper limit" in warning for warning in fit.warnings)


def test_other_problems_have_no_reference():
    assert best_fit(Problem(model="ideal_diode")) is None


def test_standard_errors_cover_the_truth():
    rng = np.random.default_rng(2)
    fits = [fit_curve(module(current=CURRENT + rng.normal(0, 0.005, VOLTAGE.size))) for _ in range(300)]
    for name, truth in MODULE.items():
        scores = np.array([(fit.parameters[name] - truth) / fit.standard_errors[name] for fit in fits])
        assert 0.65 < scores.std() < 1.1, name


def test_without_cells_or_temperature_there_is_no_ideality():
    fit = fit_curve(module(cells=None))
    assert fit.parameters["nNsVth"] == pytest.approx(fit_curve(module()).parameters["nNsVth"])
    assert fit.to_dict()["ideality"] is None
    assert "cells=" in fit.warnings[0] and "temperature=" not in fit.warnings[0]


WARNED = {
    "a step": module(current=np.minimum(CURRENT, np.where(VOLTAGE > 18, 6, 9))),
    "an S shape": module(current=9 / (1 + np.exp((VOLTAGE - 20) / 3)) - 0.02),
    "hysteresis": module(np.r_[VOLTAGE, VOLTAGE[::-1] * 1.04], np.r_[CURRENT, CURRENT[::-1]]),
    "glitch": module(current=CURRENT + NOISE + 2.0 * (VOLTAGE[20] == VOLTAGE)),
    "Voc is extrapolated": module(VOLTAGE[:-6], CURRENT[:-6]),
    "Isc is extrapolated": module(VOLTAGE[25:], CURRENT[25:]),
    "half-cut": module(cells=120),
    "°C is unusual": module(temperature=190),
    "a resistor has": module(current=9 - 9 * VOLTAGE / VOLTAGE[-1]),
    "V a cell": module(VOLTAGE / 10),
    "very high": module(cells=1),
    "resistance_shunt is at its upper limit": module(current=CURRENT + VOLTAGE / 300),
    "not determined": module(VOLTAGE[:44], (CURRENT + NOISE)[:44]),
}


@pytest.mark.parametrize("words", WARNED)
def test_warnings(words):
    assert any(words in warning for warning in fit_curve(WARNED[words]).warnings)


@pytest.mark.parametrize("position", [0.1, 0.3, 0.5, 0.65])
def test_a_clean_step_of_two_percent_is_caught(position):
    stepped = module(current=CURRENT * np.where(position * VOLTAGE[-1] < VOLTAGE, 0.98, 1))
    assert any("a step" in warning for warning in fit_curve(stepped).warnings)


def test_a_key_point_that_the_curve_does_not_reach_is_not_called_measured():
    assert fit_curve(module(VOLTAGE[:-6], CURRENT[:-6])).measured.voc is None
    assert fit_curve(module(VOLTAGE[25:], CURRENT[25:])).to_dict()["measured_isc"] is None


def test_noise_is_not_taken_for_a_shape():
    rng = np.random.default_rng(3)
    there_and_back = np.r_[VOLTAGE, VOLTAGE[::-1]], np.r_[CURRENT, CURRENT[::-1]]
    for _ in range(50):
        noisy = module(there_and_back[0] + rng.normal(0, 0.05, 120), there_and_back[1] + rng.normal(0, 0.09, 120))
        assert not [warning for warning in fit_curve(noisy).warnings if "The curve" in warning]


def test_an_extra_diode_that_adds_nothing():
    fit = fit_curve(module(), model="double_diode")
    assert fit.rmse <= fit_curve(module()).rmse * (1 + 1e-9)
    assert "adds nothing" in fit.warnings[0]
    with pytest.raises(InputError, match="pvlib has no"):
        fit.to_pvlib()


@pytest.mark.parametrize(
    ("curve", "options", "cause"),
    [
        (module(VOLTAGE[::10], CURRENT[::10]), {"model": "double_diode"}, "Too few points"),
        (module(current=CURRENT - 9.1), {}, "light curve"),
        (module(current=9 - CURRENT), {}, "rises with the voltage"),
        (module(current=CURRENT * 1e30), {}, "No device"),
        (module(), {"model": "singel_diode"}, "Did you mean single_diode"),
        (module(), {"limits": {"ideality": (2, 1)}}, "crossed"),
        (replace(module(), cells=None), {"limits": {"ideality": 1}}, "cell count"),
    ],
)
def test_bad_input(curve, options, cause):
    with pytest.raises(InputError, match=cause):
        fit_curve(curve, **options)


@given(st.integers(0, 10_000), st.integers(1, 9))
def test_the_quadratic_solver_agrees_with_scipy(seed, size):
    rng = np.random.default_rng(seed)
    matrix, target, x = rng.normal(size=(12, size)), rng.normal(size=12), np.zeros(size)
    lower, upper = -0.3 * rng.integers(0, 3, size), 0.4 * rng.random(size)
    minimise_in_box(matrix.T @ matrix, -matrix.T @ target, x, lower, upper)
    np.testing.assert_allclose(x, lsq_linear(matrix, target, (lower, upper), method="bvls").x, atol=1e-9)
