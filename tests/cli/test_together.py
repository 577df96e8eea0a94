"""pvbench fit --together."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pvlib import pvsystem

from pvbench import load_dataset


@pytest.fixture(autouse=True)
def in_a_folder_with_a_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        (row.irradiance, row.temperature, row.current[0], row.voltage[2], row.current[1], row.voltage[1])
        for row in load_dataset("nrel_matrix").curves
    ]
    pd.DataFrame(rows, columns=["irradiance", "temperature", "Isc", "Voc", "Imp", "Vmp"]).to_csv("m.csv", index=False)


def write_curve(name, number):
    curve = load_dataset("mitsubishi", curve=number)
    columns = {"V": curve.voltage, "I": curve.current, "irradiance": curve.irradiance, "temperature": curve.temperature}
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


@pytest.mark.parametrize("model", ["desoto", "cec", "pvsyst"])
def test_the_json_goes_straight_into_pvlib(model, cli):
    outcome = cli("fit", "m.csv", "--together", "--cells", "36", "--model", model, "--json")
    (record,) = json.loads(outcome.out)
    circuit = getattr(pvsystem, f"calcparams_{model}")(800, 50, **record[model])
    assert pvsystem.singlediode(*circuit)["p_mp"] == pytest.approx(58.78, rel=0.01)
    assert record["held_out"]["pmp_rms_percent"] > record["fitted"]["pmp_rms_percent"]


def test_the_laws_are_compared_and_written(cli):
    pd.read_csv("m.csv")[::2].to_csv("m.csv", index=False)
    outcome = cli("fit", "m.csv", "--together", "--cells", "36", "--out", "out", "--plots", "1")
    fits, errors = pd.read_csv("out/fits.csv"), pd.read_csv("out/conditions.csv")
    scores = fits.set_index("model")["held_out_pmp_rms_percent"]
    best = scores.index[0]
    assert f"{best} is the simplest law" in outcome.out
    assert f"calcparams_{scores[['cec', 'desoto', 'pvsyst']].idxmin()}:" in outcome.out
    assert len(errors) == 2 * 9 * len(fits)
    assert {path.stem for path in Path("out").glob("*.png")} == {best, f"{best}-efficiency"}


def test_a_bad_file_is_left_out_and_sets_the_status(cli):
    files = [write_curve(f"{number}.csv", number) for number in (1, 100, 250, 400, 550)]
    outcome = cli("fit", *files, "absent.csv", "--together", "--cells", "36", "--model", "desoto", "--json")
    assert (outcome.status, json.loads(outcome.out)[0]["curves"]) == (2, 5)
    assert "absent.csv" in outcome.err


def test_repeats_give_an_ordinary_fit(cli):
    files = [write_curve(name, 400) for name in ("a.csv", "b.csv")]
    (pooled,), (single,) = (json.loads(cli("fit", *f, "--json").out) for f in ([*files, "--together"], files[:1]))
    assert pooled["points"] == 2 * single["points"]
    assert pooled["rmse"] == pytest.approx(single["rmse"], rel=1e-6)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "This is a matrix of key points, and not a curve. Add --together"),
        (["--model", "pvsyst"], "Add --together"),
        (["--together"], "--cells N"),
        (["--together", "--model", "pvsist"], "Did you mean pvsyst"),
        (["--together", "--cells", "36", "--objective", "nsse"], "Leave out --objective"),
        (["--together", "--cells", "36", "--limit", "bandgap=1"], "Did you mean band_gap"),
    ],
)
def test_a_mistake_is_named(words, message, cli):
    outcome = cli("fit", "m.csv", *words)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_datasheet_fit_cautions_about_low_light(cli):
    rated = "--isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --alpha-isc 0.00318 --beta-voc=-0.123 --cells 54"
    outcome = cli("datasheet", *rated.split(), "--json")
    assert "low light" in outcome.err
    assert json.loads(outcome.out)[0]["isc"] == pytest.approx(8.21)
