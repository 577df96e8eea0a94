import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from helpers import ROOT

BUNDLED = ROOT / "pvbench" / "data" / "bundled"
RTC = [BUNDLED / "rtc_france.csv", "--cells", 1, "--temperature", 33]
KC200GT = ["--isc", 8.21, "--voc", 32.9, "--imp", 7.61, "--vmp", 26.3, "--cells", 54]
COEFFICIENTS = ["--alpha-isc", 0.003284, "--beta-voc", -0.1316]


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_fit_prints_the_published_optimum(cli):
    status, out, err = cli("fit", *RTC, "--objective", "residual_rmse", "--json")
    (record,) = strict_json(out)
    expected = {
        "photocurrent": 0.7607755,
        "saturation_current": 3.23021e-7,
        "ideality": 1.481185,
        "resistance_series": 0.03637709,
        "resistance_shunt": 53.71853,
    }
    assert {name: record[name] for name in expected} == pytest.approx(expected, rel=2e-6)
    assert record.keys() >= {"nNsVth", "rmse", "isc", "voc", "imp", "vmp", "fill_factor", "standard_errors"}
    assert (status, record["warnings"]) == (0, [])
    assert err.startswith("Read rtc_france.csv: ")


def test_points_outside_the_power_quadrant_are_noticed_and_can_be_left_out(cli, tmp_path):
    voltage = np.linspace(-0.5, 1.0, 76)
    current = pvlib.pvsystem.i_from_v(voltage, 0.02, 1e-9, 2.0, 900.0, 0.045)
    current = np.where(current < 0, -0.02 * np.log1p(abs(current) / 0.004), current)  # a barrier past Voc
    pd.DataFrame({"V": voltage, "I": current}).to_csv(tmp_path / "cell.csv", index=False)
    _, out, err = cli("fit", tmp_path / "cell.csv")
    assert "the measured value" in err and "--power-quadrant" in err and "--model double_diode" in err
    assert f"Pmp {max(voltage * current):.5g} W" in out.partition("Measured:")[2]
    _, out, _ = cli("fit", tmp_path / "cell.csv", "--power-quadrant", "--json", "--out", tmp_path, "--plots", 0)
    (record,) = strict_json(out)
    assert record["pmp"] == pytest.approx(max(voltage * current), rel=0.02)
    assert pd.read_csv(tmp_path / "fits.csv").measured_isc[0] == pytest.approx(np.interp(0, voltage, current))


def test_fit_as_text_with_limits(cli):
    status, out, _ = cli(
        "fit", *RTC, "--model", "double_diode", "--limit", "ideality=1,2", "--limit", "saturation_current=0,1e-6"
    )
    assert status == 0
    assert "RMSE 0.0007419371 A" in out and "ideality_2" in out and "±" in out


def test_a_refused_file_stops_no_other(cli):
    Path("empty.csv").touch()
    status, out, err = cli("fit", "empty.csv", RTC[0], "absent.csv", "--json", "--out", "results")
    empty, fitted, absent = strict_json(out)
    assert status == 2
    assert "empty" in empty["error"] and "cannot be opened" in absent["error"] and "pvbench: empty.csv: " in err
    table = pd.read_csv("results/fits.csv")
    assert table["error"].isna().tolist() == [False, True, False]
    assert table["nNsVth_standard_error"][1] == pytest.approx(fitted["standard_errors"]["nNsVth"])
    assert Path("results/2-rtc_france-csv.png").read_bytes().startswith(b"\x89PNG")


def test_many_curves_get_a_line_each_and_their_names_stay_text(cli):
    points = RTC[0].read_text().splitlines()[1:]
    names = ["=1+1", "$x^$", "bell\a", "../up"]
    Path("many.csv").write_text("curve,V,I\n" + "".join(f"{name},{point}\n" for name in names for point in points))
    status, out, err = cli("fit", "many.csv", "--out", "results", "--plots", 2)
    assert (status, len(out.splitlines())) == (0, 6)
    assert "\a" not in out and err.count("could not be derived") == 1
    assert pd.read_csv("results/fits.csv")["label"][0] == "'=1+1"
    assert len(list(Path("results").glob("*.png"))) == 2
    assert len(strict_json(cli("fit", "many.csv", "--curve", "../up", "--json").out)) == 1


def test_out_never_overwrites_an_input(cli):
    Path("fits.csv").write_text(RTC[0].read_text())
    assert "would overwrite" in cli("fit", "fits.csv", "--out", ".").err
    assert Path("fits.csv").read_text() == RTC[0].read_text()


@pytest.mark.parametrize(
    "coefficients",
    [
        COEFFICIENTS,
        ["--alpha-isc", "0.04%/K", "--beta-voc", "-0.4%/K"],
        ["--alpha-isc", "3.284", "--alpha-unit", "mA/K", "--beta-voc", "-131.6 mV/°C"],
    ],
)
def test_datasheet_flags_give_what_pvlib_takes(cli, coefficients):
    status, out, _ = cli("datasheet", *KC200GT, *coefficients, "--json")
    (record,) = strict_json(out)
    hot = pvlib.pvsystem.singlediode(*pvlib.pvsystem.calcparams_desoto(1000, 26, **record["desoto"]))
    assert (hot["i_sc"] - 8.21, hot["v_oc"] - 32.9) == pytest.approx((0.003284, -0.1316), rel=5e-3)
    assert (status, record["nNsVth"], record["vmp"]) == (0, record["desoto"]["a_ref"], pytest.approx(26.3))


def test_datasheet_flags_at_noct(cli):
    noct = ["--noct-isc", 6.62, "--noct-voc", 29.9, "--noct-imp", 6.13, "--noct-vmp", 23.2]
    status, out, err = cli("datasheet", *KC200GT, *COEFFICIENTS, *noct, "--out", "results")
    assert status == 0 and "% at NOCT" in out and "45 °C is assumed" in err
    assert {path.name for path in Path("results").iterdir()} == {"datasheets.csv", "module.png", "module.pdf"}


def test_a_table_of_datasheets(cli):
    status, out, err = cli("datasheet", ROOT / "experiments/cardenas2021/table_a1.csv")
    assert (status, len(out.splitlines())) == (0, 102)
    assert err.count("45 °C is assumed") == 1 and "misprint" in err


def test_a_refused_datasheet_is_an_object_with_an_error(cli):
    status, out, _ = cli("datasheet", *KC200GT, "--alpha-isc", -0.007364, "--beta-voc", 0.086, "--json")
    assert status == 2 and "swapped" in strict_json(out)[0]["error"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fit", *RTC, "--model", "dual_diode"], "Did you mean double_diode"),
        (["fit", RTC[0], "--temperature", 306], "not in kelvin"),
        (["fit", *RTC, "--limit", "ideality"], "NAME=LOW,HIGH"),
        (["fit", *RTC, "--out", RTC[0]], "is a file or lies under one"),
        (["datasheet", *KC200GT[:6]], "--vmp, --cells"),
        (["datasheet", "table.csv", *KC200GT], "not both"),
        (["datasheet", *KC200GT, *COEFFICIENTS, "--isc", "8,210"], "decimal point"),
    ],
)
def test_bad_arguments(cli, words, cause):
    status, out, err = cli(*words)
    assert (status, out) == (2, "") and cause in err
