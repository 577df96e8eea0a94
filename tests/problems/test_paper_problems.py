"""The papers' models, objectives and limits, against values recomputed independently with SciPy and pvlib."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from helpers import ROOT
from scipy.constants import electron_volt

from pvbench import Bounds, InputError, Problem, algorithms, certify, load_dataset, run_trial
from pvbench.experiments.bastidas2017.limits import raw_guess
from pvbench.experiments.cardenas2021.limits import ideal_circuit
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import box_of

KC200GT_VOLTS = thermal_voltage(25, 54)


def printed(paper, table):
    return pd.read_csv(ROOT / "experiments" / paper / f"{table}.csv", comment="#", index_col=0)


def test_chellaswamys_misprint_raises_the_optimum():
    points = printed("chellaswamy2016", "table2")
    curve = replace(load_dataset("rtc_france"), current=points["current"])
    assert certify(Problem(curve)).best_value == pytest.approx(2.2115e-3, abs=5e-8)


def test_chellaswamys_parameters_rescored():
    double, sets = Problem(model="double_diode"), printed("chellaswamy2016", "table3")
    assert Problem().cost(printed("chellaswamy2016", "table1").loc["DET"]) == pytest.approx(2.4e-2, abs=5e-4)
    assert double.cost(sets.loc["DET"]) == pytest.approx(6.0e-3, abs=5e-5)
    assert double.cost(sets.loc["ABSO"]) == pytest.approx(1.02e-3, abs=5e-6)


def test_lis_curve_is_that_of_its_best_row():
    problem = Problem(load_dataset("xsi12922", per_cell=True), model="double_diode")
    row = printed("li2023", "table3").loc["AHA"]
    points = problem.circuits(row)[0].connected(series=36).key_points()
    assert (points.isc, points.voc, points.pmp) == pytest.approx((4.992, 21.84, 79.99), rel=3e-4)
    assert problem.cost(row) == pytest.approx(4.62e-3, rel=0.15)  # three standard errors of 188 draws
    assert problem.dataset.reconstructed
    assert problem.limits["resistance_series"] == (0, 5)
    assert Problem("xsi12922", model="double_diode").limits["resistance_series"] == (0, 180)


def test_barths_curves_and_thermal_model():
    curves = load_dataset("bp350u", temperature="all").curves
    assert [curve.voltage[-1] for curve in curves] == pytest.approx([23.79, 21.81, 19.80, 17.79], abs=0.005)
    row = printed("barth2016", "table5").loc["CS"].to_dict()
    row["activation_energy"] = row["activation_energy_J"] / electron_volt
    dataset = load_dataset("bp350u", temperature="all", per_cell=True)
    problem = Problem(dataset, model="double_diode_thermal", objective="current_mae")
    circuits = problem.circuits(row)
    assert [36 * c.key_points().voc for c in circuits] == pytest.approx([23.68, 21.92, 19.96, 17.81], abs=0.005)
    errors = [c.current(curve.voltage) - curve.current for c, curve in zip(circuits, dataset.curves, strict=True)]
    assert problem.cost(row) == pytest.approx(np.abs(errors).mean())


def test_barths_key_point_objectives_match_pvlib():
    sheet, resistances = load_dataset("kc200gt"), {"resistance_series": 0.4, "resistance_shunt": 300}
    nNsVth = 1.025 * KC200GT_VOLTS
    elements = (sheet.isc, sheet.isc / np.expm1(sheet.voc / nNsVth), 0.4, 300, nNsVth)
    key = pvlib.pvsystem.singlediode(*elements, method="brentq")
    current = pvlib.pvsystem.i_from_v(np.array([0, sheet.vmp, sheet.voc]), *elements)
    beside = sheet.vmp + np.array([-1e-4, 1e-4])
    slope = abs(np.diff(beside * pvlib.pvsystem.i_from_v(beside, *elements))[0] / 2e-4)
    rated = {"i_sc": sheet.isc, "v_oc": sheet.voc, "i_mp": sheet.imp, "v_mp": sheet.vmp}
    expected = {
        "three_point_cost": np.sum((current - [sheet.isc, sheet.imp, 0]) ** 2) + slope,
        "key_point_error": sum(abs(key[name] / value - 1) for name, value in rated.items()) + abs(current[2]) + slope,
    }
    costs = {name: Problem(sheet, model="two_resistances", objective=name).cost(resistances) for name in expected}
    assert costs == pytest.approx(expected, rel=1e-6)


def test_cardenas_seven_sets():
    sets = printed("cardenas2021", "table3").assign(ideality=lambda table: table["nNsVth"] / KC200GT_VOLTS)
    problem = Problem("kc200gt", objective="stc_noct_error")
    scores = [problem.cost(row) for _, row in sets.iterrows()]
    assert scores == pytest.approx([0.647, 0.374, 2.579, 2.649, 1.242, 2.173, 0.357], abs=5e-4)


def test_cardenas_limits_and_optimum():
    problem = Problem("kc200gt", model="three_unknowns", objective="stc_noct_error")
    assert problem.limits["resistance_series"] == pytest.approx((0.0357, 0.8673), abs=5e-5)
    assert problem.limits["resistance_shunt"] == pytest.approx((43.83, 355.6), abs=0.005)
    best = certify(problem)
    assert best.best_value == pytest.approx(0.35543, abs=5e-6)
    assert list(best.parameters.values()) == pytest.approx([1.47884 / KC200GT_VOLTS, 0.31216, 190.07], rel=3e-5)
    points = problem.circuits(best.parameters)[0].key_points()
    assert (points.isc, points.voc) == pytest.approx((8.21, 32.9), rel=1e-13)


def test_the_ideal_model_passes_through_the_key_points():
    assert ideal_circuit(load_dataset("kc200gt")).current([0, 26.3, 32.9]) == pytest.approx([8.21, 7.61, 0], abs=1e-12)


def test_a_large_phi_fixes_a_resistance():
    problem = Problem(
        "kc200gt", model="three_unknowns", objective="stc_noct_error", bounds=Bounds("cardenas2021", phi=10)
    )
    assert problem.limits["resistance_shunt"] == pytest.approx((43.833, 43.833), abs=1e-3)


def test_cardenas_hundred_modules():
    sheets = [load_dataset("cardenas2021", module=number) for number in range(1, 101)]
    assert sum(max(abs(s.power_mismatch), abs(s.noct.power_mismatch)) > 0.02 for s in sheets) == 12

    def best(sheet, bounds):
        problem = Problem(sheet, model="three_unknowns", objective="stc_noct_error", bounds=bounds)
        run = run_trial(problem, algorithms.LSHADE(), runs=1, budget=20_000, workers=1).best
        assert run["value"] == pytest.approx(j_by_pvlib(sheet, run), rel=1e-6)
        return run["value"]

    # An independent search reached means of 0.81 and 0.54 %. Ours may be lower, since pvlib confirms each J.
    inside = [best(sheet, "cardenas2021") for sheet in sheets]
    assert 0.76 < np.mean(inside) < 0.815
    assert np.max(inside) == pytest.approx(2.87, abs=0.01)
    assert np.mean([best(sheet, "derived") for sheet in sheets]) == pytest.approx(0.54, abs=0.02)


def j_by_pvlib(sheet, run):
    errors = []
    for rated, irradiance, temperature in ((sheet, 1000, 25), (sheet.noct, 800, 45)):
        gap_stc, gap = (1.166 - 4.73e-4 * t**2 / (636 + t) for t in (298.15, temperature + 273.15))
        names = ("nNsVth", "photocurrent", "saturation_current", "resistance_shunt", "resistance_series")
        elements = pvlib.pvsystem.calcparams_desoto(
            irradiance,
            temperature,
            sheet.alpha_isc,
            *map(run.get, names),
            EgRef=gap_stc,
            dEgdT=(gap / gap_stc - 1) / 20,
        )
        key = pvlib.pvsystem.singlediode(*elements, method="brentq")
        ours = np.array([key[name] for name in ("i_sc", "v_oc", "i_mp", "v_mp", "p_mp")])
        errors.append(np.sqrt(np.mean((ours / [rated.isc, rated.voc, rated.imp, rated.vmp, rated.pmp] - 1) ** 2)))
    return 100 * np.mean(errors)


def bp585(irradiance=1000, temperature=25):
    return load_dataset("sandia", irradiance=irradiance, temperature=temperature)


def test_bastidas_guess():
    assert bp585().current[2] == pytest.approx(4.72, abs=0.005)
    assert list(raw_guess(bp585()).values()) == pytest.approx([5.0, 2.807e-9, 1.1217, 0.2275, 2027], rel=3e-4, abs=0)
    for irradiance in (600, 200):
        row = printed("bastidas2017", "table3").loc[f"{irradiance} W/m², 25 °C"]
        assert raw_guess(bp585(irradiance)) == pytest.approx(row.to_dict(), rel=4e-3, abs=0)


def test_an_unphysical_guess_falls_back_on_a_limit():
    assert raw_guess(bp585(100, 65))["resistance_shunt"] < 0
    assert box_of(Problem(bp585(100, 65), objective="six_equation_cost")).guess["resistance_shunt"] == 1e4


def test_bastidas_costs():
    def optimum(points):
        return certify(Problem(points, objective="six_equation_cost", bounds=Bounds(coordinates="log")))

    stc, dim, noct = bp585(), bp585(100, 65), bp585(800, 47)
    assert Problem(stc, objective="nsse").cost(raw_guess(stc)) == pytest.approx(2.31e-3, abs=5e-6)
    assert Problem(stc, objective="nsse").cost(optimum(stc).parameters) == pytest.approx(4.6e-4, abs=5e-6)
    assert Problem(dim, objective="nsse").cost(optimum(dim).parameters) == pytest.approx(3.2e-3, abs=5e-5)
    assert Problem(noct, objective="six_equation_cost").cost(raw_guess(noct)) == pytest.approx(0.016, abs=5e-4)
    assert optimum(noct).best_value == pytest.approx(0.0019, abs=5e-5)


def test_five_points_picked_from_a_curve():
    points = load_dataset("pwp201", five_points=True, alpha_isc=5e-4, beta_voc=-0.08)
    assert (points.voltage[2], points.current[2]) == (12.4929, 0.9255)
    assert points.voltage[4] == pytest.approx(16.78, abs=0.01)
    problem = Problem(points, objective="six_equation_cost", bounds="bastidas2017")
    assert problem.cost(box_of(problem).guess) < 0.01


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("sandia", {"module": "BP_Solar_BP585"}, "Did you mean .*BP_Solar_BP585__2002__E__"),
        ("sandia", {"irradiance": 0}, "above zero"),
        ("cardenas2021", {"module": 101}, "Unknown module"),
        ("bp350u", {"temperature": 30}, "0, 25, 50 or 75"),
        ("kc200gt", {"five_points": True}, "measured curve"),
        ("kc200gt", {"colour": "red"}, "Unknown option"),
    ],
)
def test_bad_datasets_name_their_cause(name, options, cause):
    with pytest.raises(InputError, match=cause):
        load_dataset(name, **options)


def test_a_datasheet_without_noct_values_is_refused():
    with pytest.raises(InputError, match="NOCT"):
        Problem(replace(load_dataset("kc200gt"), noct=None), objective="stc_noct_error")
