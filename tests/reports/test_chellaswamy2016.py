"""The arithmetic check of printed statistics, and the module curves that a reader can supply."""

import numpy as np
import pandas as pd
import pytest
from pvlib.ivtools.sdm import fit_desoto

from pvbench import load_dataset
from pvbench.data.dataset import curves_of
from pvbench.experiments.chellaswamy2016.data import AT_STC
from pvbench.printed import Printed
from pvbench.reports.chellaswamy2016.possible_statistics import (
    MEAN,
    ORDER,
    TOO_LARGE,
    TOO_SMALL,
    Summary,
    contradiction,
)
from tests.helpers import OUTSIDE, needs_outside_data


@pytest.mark.parametrize("sheet", AT_STC, ids=lambda sheet: sheet.name)
def test_the_modules_circuits_are_pvlibs_fits_of_their_datasheets(sheet):
    rated = (sheet.vmp, sheet.imp, sheet.voc, sheet.isc, sheet.alpha_isc, sheet.beta_voc, sheet.cells)
    (fit, _), ours = fit_desoto(*rated, root_kwargs={"method": "lm"}), AT_STC[sheet]
    values = ours.photocurrent, *ours.saturation_current, *ours.nNsVth, ours.resistance_series, ours.resistance_shunt
    assert values == pytest.approx([fit[name] for name in ("I_L_ref", "I_o_ref", "a_ref", "R_s", "R_sh_ref")], 1e-9, 0)


def summary_of(values, digits, ddof):
    statistics = values.min(), np.median(values), values.max(), values.mean(), values.std(ddof=ddof)
    return Summary(*(Printed(f"{each:.{digits}e}") for each in statistics))


@pytest.mark.parametrize("runs", [3, 4, 5, 100])
@pytest.mark.parametrize("ddof", [0, 1])
def test_real_runs_are_never_called_impossible(runs, ddof):
    rng = np.random.default_rng(runs)
    # Runs on two or three levels lie on the edges of what is possible.
    samples = [np.where(np.arange(runs) < count, 1.1, 2.3) for count in range(runs + 1)]
    samples += [rng.choice(rng.random(3), runs) for _ in range(50)] + [rng.lognormal(-7, 2, runs) for _ in range(50)]
    assert {contradiction(summary_of(values, digits, ddof), runs) for values in samples for digits in (0, 2, 6)} == {""}


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        # The median may exceed the maximum only by rounding.
        ("1.000 2.04 2.0 1.80 0.40", ""),
        ("1.000 2.06 2.0 1.80 0.40", ORDER),
        ("1.100 1.000 2.000 1.200 0.30", ORDER),
        # 49 runs at 1, 50 at 2 and one at 3 have the lowest mean, 1.52. The highest is 2.48.
        ("1.0000 2.0000 3.0000 1.5200 0.52", ""),
        ("1.0000 2.0000 3.0000 1.5198 0.52", MEAN),
        ("1.0000 2.0000 3.0000 2.4800 0.52", ""),
        ("1.0000 2.0000 3.0000 2.4802 0.52", MEAN),
        # 98 runs at 2, and one at each extreme, have a deviation of √0.02.
        ("1.00000 2.00000 3.00000 2.00000 0.1414", ""),
        ("1.00000 2.00000 3.00000 2.00000 0.1413", TOO_SMALL),
        # The mean is more than one deviation from the median.
        ("1.0000 2.0000 3.0000 2.4000 0.399", TOO_SMALL),
        # 50 runs at each extreme have a sample deviation of √(100/99).
        ("1.00000 2.00000 3.00000 2.00000 1.005", ""),
        ("1.00000 2.00000 3.00000 2.00000 1.006", TOO_LARGE),
        # Runs that differ only beyond the printed digits.
        ("2.417 2.417 2.417 2.417 3e-4", ""),
        ("2.417 2.417 2.417 2.417 2e-3", TOO_LARGE),
    ],
)
def test_borderline_rows_of_100_runs(row, expected):
    assert contradiction(Summary(*map(Printed, row.split())), 100) == expected


def test_two_runs_are_refused():
    with pytest.raises(ValueError, match="three runs"):
        contradiction(summary_of(np.array([1.0, 2.0]), 3, 1), 2)


def test_an_outlier_needs_enough_runs():
    summary = Summary(*map(Printed, ["1.000", "1.000", "2.000", "1.001", "0.032"]))
    assert (contradiction(summary, 100), contradiction(summary, 1000)) == (MEAN, "")


@pytest.mark.slow
@needs_outside_data
def test_the_digitised_module_curves_replace_the_reconstructed_ones(cli, tmp_path):
    files = {name: OUTSIDE / "curves" / f"{name}_digitised.csv" for name in ("sm55", "kc200gt")}
    options = [word for name, path in files.items() for word in ("--data", f"{name}={path}")]
    outcome = cli("reproduce", "chellaswamy2016", "--quick", "--out", "out", *options)
    assert outcome.status == 0, outcome.err
    folder = tmp_path / "out" / "chellaswamy2016"
    reasons = pd.read_csv(folder / "verdicts.csv").set_index("item")["reason"]
    for module in ("SM55", "KC200GT"):
        assert "reconstructed" not in reasons[f"Table 7, {module}, single diode, rmse"]
        assert "reconstructed" in reasons[f"Table 7, {module}, array, rmse"]
    claims = pd.read_csv(folder / "claims.csv")
    assert claims[claims["claim"].str.contains("measured curves")]["tests"].item() > 0


@needs_outside_data
@pytest.mark.parametrize("module", ["sm55", "kc200gt"])
@pytest.mark.parametrize("irradiance", [200, 400, 600, 800, 1000])
def test_each_irradiance_takes_the_digitised_curve_at_25_degrees(module, irradiance):
    path = OUTSIDE / "curves" / f"{module}_digitised.csv"
    (curve,) = curves_of(load_dataset(f"{module}_curve", irradiance=irradiance, path=str(path)))
    points = pd.read_csv(path).query("irradiance_W_m2 == @irradiance and temperature_C == 25")
    assert sorted(curve.current) == pytest.approx(sorted(points["current_A"]))
