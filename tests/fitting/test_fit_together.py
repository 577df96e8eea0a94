"""One law for many conditions, against pvlib's laws and solver, and SciPy's optimiser."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pvlib import pvsystem
from scipy.optimize import least_squares

import pvbench
from pvbench import Curve, CurveSet, InputError, Problem, fit_together, load_dataset
from pvbench.data.matrices import nrel_modules
from pvbench.fitting.conditions.screening import screen

CONDITIONS = [(g, t) for g in (100, 300, 600, 1000) for t in (15, 40, 65)]
CALCPARAMS = {"desoto": pvsystem.calcparams_desoto, "pvsyst": pvsystem.calcparams_pvsyst}


def module_of(model, seed=0):
    """A random module, from crystalline silicon to a poor thin film."""
    rng = np.random.default_rng(seed)
    isc, cells, ideality, exponent = rng.uniform(1, 12), 60, rng.uniform(1, 2), rng.uniform(13, 28)
    volts = ideality * cells * 0.025693
    resistance = volts * exponent / isc
    shared = {
        "I_L_ref": isc,
        "alpha_sc": isc * rng.uniform(2e-4, 1e-3),
        "I_o_ref": isc * np.exp(-exponent),
        "R_s": resistance * rng.uniform(0.02, 0.15),
        "R_sh_ref": resistance * 10 ** rng.uniform(1, 2.5),
    }
    gap = 0.045 * exponent
    if model == "desoto":
        return shared | {"a_ref": volts, "EgRef": gap, "dEgdT": -0.0002677}
    own = {"gamma_ref": ideality, "mu_gamma": rng.uniform(-1e-3, 1e-3), "R_sh_exp": 5.5, "cells_in_series": cells}
    return shared | own | {"EgRef": gap * ideality, "R_sh_0": shared["R_sh_ref"] * rng.uniform(2, 10)}


def measure(model, module, conditions=CONDITIONS, points=3):
    curves = []
    for irradiance, temperature in conditions:
        circuit = CALCPARAMS[model](irradiance, temperature, **module)
        key = pvsystem.singlediode(*circuit, method="newton")
        voltage, current = [0, key["v_mp"], key["v_oc"]], [key["i_sc"], key["i_mp"], 0]
        if points > 3:
            voltage = np.linspace(0, key["v_oc"], points)
            current = pvsystem.i_from_v(voltage, *circuit)
        name = f"{irradiance}/{temperature}"
        curves.append(Curve(voltage, current, cells=60, irradiance=irradiance, temperature=temperature, name=name))
    return curves


def scaled(curve, volts=1.0, amperes=1.0):
    return replace(curve, voltage=curve.voltage * volts, current=curve.current * amperes)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("points", [3, 21])
@pytest.mark.parametrize("model", CALCPARAMS)
def test_recovers_the_parameters_of_exact_data(model, points, seed):
    module = module_of(model, seed)
    fit = fit_together(measure(model, module, points=points), model=model)
    assert fit.to_pvlib() == pytest.approx(module, rel=1e-5, abs=0)
    assert fit.held_out["voc_rms_percent"] < 1e-5
    assert fit.warnings == ()


def test_finds_the_law_behind_a_mix_of_curves_and_key_points():
    module = module_of("pvsyst")
    curves = measure("pvsyst", module, CONDITIONS[2:]) + measure("pvsyst", module, CONDITIONS[:2], points=200)
    best = fit_together(curves, held_out=measure("pvsyst", module, [(200, 25), (1100, 50)]))
    assert best.model == "pvsyst"
    scores = [fit.held_out["pmp_rms_percent"] for fit in best.rivals]
    assert scores == sorted(scores)
    assert {"desoto", "li", "single_diode_thermal"} < {fit.model for fit in best.rivals}
    assert pickle.loads(pickle.dumps(best)).to_dict() == best.to_dict()


def test_a_small_gain_does_not_recommend_more_parameters():
    best = fit_together(load_dataset("nrel_matrix", module="xSi12922"))
    gain = best.held_out["pmp_rms_percent"] - best.rivals[0].held_out["pmp_rms_percent"]
    assert best.model == "desoto" and 0 < gain < 0.3


@pytest.mark.parametrize(("gap", "expected"), [(1.121, 1.121), (1.1, 1.121), (0.8, pytest.approx(0.8, abs=0.05))])
def test_the_band_gap_moves_only_if_the_data_demand_it(gap, expected):
    module, rng = module_of("pvsyst") | {"EgRef": gap}, np.random.default_rng(0)
    noisy = [scaled(curve, *rng.normal(1, 0.001, 2)) for curve in measure("pvsyst", module)]
    assert fit_together(noisy, model="pvsyst", held_out=noisy[:1]).parameters["band_gap"] == expected


def test_reaches_the_optimum_that_scipy_finds_over_pvlib():
    rows = load_dataset("nrel_matrix", module="CdTe75638").curves
    fit = fit_together(rows, model="desoto")
    conditions = np.array([(row.irradiance, row.temperature) for row in rows]).T
    measured = np.array([(r.current[0], r.voltage[2], r.current[1], r.voltage[1], r.voltage @ r.current) for r in rows])
    found = fit.to_pvlib()
    names = [name for name in found if name != "dEgdT"]

    def errors(logs):
        module = {name: found[name] * np.exp(log) for name, log in zip(names, logs, strict=True)}
        key = pvsystem.singlediode(*pvsystem.calcparams_desoto(*conditions, **module), method="newton")
        return (np.array([key[name] for name in ("i_sc", "v_oc", "i_mp", "v_mp", "p_mp")]).T / measured - 1).ravel()

    ours = errors(np.zeros(7))
    assert ours @ ours / 2 == pytest.approx(least_squares(errors, np.full(7, 0.05)).cost, rel=1e-5)
    assert fit.fitted_errors["pmp_error_percent"].to_numpy() == pytest.approx(100 * ours[4::5], abs=1e-6)


def test_a_condition_is_held_out_with_its_repeats():
    rows = list(load_dataset("nrel_matrix").curves)
    repeat = replace(rows[4], irradiance=rows[4].irradiance + 1, temperature=rows[4].temperature + 0.3)
    fit = fit_together([*rows, repeat], model="pvsyst")
    without = fit_together(rows[:4] + rows[5:], model="pvsyst", held_out=[rows[4]])
    assert fit.conditions == 18
    assert fit.held_out_errors.iloc[4].equals(without.held_out_errors.iloc[0])


def test_standard_errors_cover_errors_that_a_whole_curve_shares():
    module, rng = module_of("desoto"), np.random.default_rng(0)
    exact = measure("desoto", module, points=30)
    fits = [
        fit_together([scaled(c, *rng.normal(1, 0.003, 2)) for c in exact], model="desoto", held_out=exact[:1])
        for _ in range(40)
    ]
    for name in ("photocurrent_ref", "ideality_ref", "band_gap"):
        spread = np.std([fit.parameters[name] for fit in fits])
        assert 0.75 < np.median([fit.standard_errors[name] for fit in fits]) / spread < 1.7


def test_names_the_parameters_that_the_conditions_leave_open():
    # In bright light the dark shunt has all but decayed, so noise hides it.
    conditions, rng = [(g, t) for g in (700, 900, 1100) for t in (20, 40, 60)], np.random.default_rng(0)
    noisy = [scaled(c, *rng.normal(1, 0.002, 2)) for c in measure("pvsyst", module_of("pvsyst"), conditions)]
    fit = fit_together(noisy, model="pvsyst")
    assert any("resistance_shunt_dark" in warning for warning in fit.warnings)
    assert "photocurrent_ref" not in fit.undetermined


def test_known_coefficients_stand_in_for_a_range_of_temperature():
    module = module_of("desoto")
    known = {"photocurrent_slope": module["alpha_sc"], "band_gap": module["EgRef"]}
    fit = fit_together(measure("desoto", module, CONDITIONS[1::3]), model="desoto", limits=known)
    assert fit.to_pvlib() == pytest.approx(module, rel=1e-5, abs=0)
    assert known.keys().isdisjoint(fit.standard_errors)


def test_li_is_the_published_translation():
    fit = fit_together(load_dataset("nrel_matrix"), model="li", held_out=load_dataset("nrel_matrix").curves[:1])
    p, condition = fit.parameters, {"irradiance": 300, "temperature": 60}
    correction = pvbench.IdealityCorrection(
        per_irradiance=p["ideality_per_irradiance"], per_kelvin=p["ideality_per_kelvin"]
    )
    stc = fit.circuit(irradiance=1000, temperature=25)
    moved = pvbench.translate_li(stc, **condition, alpha_isc=p["photocurrent_slope"], cells=36, correction=correction)
    assert fit.circuit(**condition).current([0, 10, 16]) == pytest.approx(moved.current([0, 10, 16]), rel=1e-12)
    with pytest.raises(InputError, match="pvlib has no li"):
        fit.to_pvlib()


def test_barths_photocurrent_follows_the_irradiance():
    fit = fit_together(load_dataset("nrel_matrix"), model="single_diode_thermal")
    dim, bright = (fit.circuit(irradiance=g, temperature=40) for g in (250, 1000))
    assert dim.photocurrent == pytest.approx(bright.photocurrent / 4)
    assert fit.held_out["isc_rms_percent"] < 1


@pytest.mark.parametrize("model", CALCPARAMS)
def test_any_optimiser_can_run_a_law(model):
    curves = CurveSet(measure(model, module_of(model), points=12))
    problem = Problem(curves, model=model)
    assert problem.cost(fit_together(curves, model=model).parameters) < 1e-6
    trial = pvbench.run_trial(problem, pvbench.algorithms.DE(), runs=1, budget=30_000)
    assert problem.cost(trial.best) < 0.02 * curves.curves[-1].current[0]


def test_repeats_are_pooled_into_one_ordinary_fit():
    (curve,), rng = measure("desoto", module_of("desoto"), [(1000, 25)], 40), np.random.default_rng(0)
    copies = [replace(curve, current=curve.current + rng.normal(0, 0.005, 40), irradiance=None) for _ in range(9)]
    pooled, single = fit_together(copies), pvbench.fit_curve(copies[0])
    assert pooled.curve.voltage.size == 360
    assert pooled.standard_errors["photocurrent"] < single.standard_errors["photocurrent"] / 2
    assert pooled.parameters["photocurrent"] == pytest.approx(module_of("desoto")["I_L_ref"], rel=1e-3)


def test_no_measured_module_is_taken_for_several():
    sets = [load_dataset("nrel_matrix", module=module.name) for module in nrel_modules()]
    assert [screen(each.curves)[1] for each in sets] == [[]] * 20


def test_modules_of_one_size_show_as_repeats_that_disagree():
    rows = [row for name in ("xSi12922", "xSi11246") for row in load_dataset("nrel_matrix", module=name).curves]
    assert any("different modules" in warning for warning in fit_together(rows, model="desoto").warnings)


def every_second(curves, change):
    return [change(curve) if k % 2 else curve for k, curve in enumerate(curves)]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: every_second(c, lambda each: replace(each, irradiance=None)), "irradiance is missing for 100/"),
        (lambda c: [replace(each, temperature=None) for each in c], "temperature is missing"),
        (lambda c: [replace(each, cells=None) for each in c], "cells in series is missing"),
        (lambda c: c[::3], "range of temperature, 15 to 15 °C, is too narrow"),
        (lambda c: c[-3:], "range of irradiance, 1000 to 1000 W/m², is too narrow"),
        (lambda c: [c[0], c[-1]] * 2, "Too few conditions"),
        (lambda c: [c[0], c[4], c[-1]], "only 8 measured values remain"),
        (lambda c: every_second(c, lambda each: replace(each, cells=72)), "different modules: .* 72 cells"),
        (lambda c: every_second(c, lambda each: scaled(each, volts=1.2)), "different modules.* the Voc"),
        (lambda c: every_second(c, lambda each: scaled(each, amperes=0.7)), "different modules.* the Isc"),
        (lambda c: c[0], "Give a CurveSet"),
    ],
)
def test_bad_input_is_refused_with_its_cause(spoil, message):
    with pytest.raises(InputError, match=message):
        fit_together(spoil(measure("pvsyst", module_of("pvsyst"))), model="pvsyst")


def test_curves_that_are_no_repeats_are_not_pooled():
    curves = measure("desoto", module_of("desoto"), points=10)
    with pytest.raises(InputError, match="several conditions"):
        fit_together(curves, model="single_diode")
    with pytest.raises(InputError, match="irradiance is missing"):
        fit_together([replace(curve, irradiance=None) for curve in curves[::3]])
    with pytest.raises(InputError, match="different modules"):
        fit_together([curves[0], scaled(curves[0], volts=1.2)])


def test_one_irradiance_suits_only_the_laws_without_a_parameter_for_it():
    curves = measure("desoto", module_of("desoto"), [(1000, t) for t in (15, 30, 50, 70)], 12)
    best = fit_together(curves, held_out=curves[:1])
    assert {"pvsyst", "li"}.isdisjoint(fit.model for fit in (best, *best.rivals))
    assert any(warning.startswith("pvsyst was not compared") for warning in best.warnings)
    assert any("Do not trust its predictions at another irradiance" in warning for warning in best.warnings)
