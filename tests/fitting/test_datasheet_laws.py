"""The CEC's and PVsyst's laws from a datasheet, and their files, as pvlib computes and reads them."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from pvlib import pvsystem

from pvbench import Datasheet, Noct, fit_datasheet, load_dataset, read_datasheets
from pvbench.data.matrices import nrel_modules

KC200GT = Datasheet(
    isc=8.21, voc=32.9, imp=7.61, vmp=26.3, alpha_isc=0.00318, beta_voc=-0.123, cells=54, gamma_pmp=-0.9
)
FLAGS = "--isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --alpha-isc 0.00318 --beta-voc -0.123 --cells 54"
IRRADIANCE, TEMPERATURE = np.array([[1000.0, 200, 200, 600, 1000], [25, 25, 10, 45, 70]])
CEC_NAMES = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]


def points(model, keywords, irradiance=1000.0, temperature=25.0):
    return pvsystem.singlediode(*getattr(pvsystem, f"calcparams_{model}")(irradiance, temperature, **keywords))


def slope(fit, key):
    return np.diff([points(fit.model, fit.to_pvlib(), 1000, each)[key] for each in (24.5, 25.5)]).item()


@pytest.fixture(scope="module")
def library():
    (path,) = (Path(pvlib.__file__).parent / "data").glob("sam-library-cec-modules-*.csv")
    return [reading.get() for reading in read_datasheets(path)[::700]], pd.read_csv(path, skiprows=[1, 2])[::700]


@pytest.mark.parametrize("model", ["cec", "pvsyst"])
def test_the_key_points_and_the_slope_of_the_power_are_matched(library, model):
    for sheet in library[0]:
        fit = fit_datasheet(sheet, model=model)
        found = points(model, fit.to_pvlib())
        stated = [sheet.isc, sheet.voc, sheet.imp, sheet.vmp]
        assert [found[key] for key in ("i_sc", "v_oc", "i_mp", "v_mp")] == pytest.approx(stated, rel=1e-5)
        assert slope(fit, "p_mp") == pytest.approx(sheet.gamma_pmp, rel=3e-3)
        is_said = any("dVoc/dT, which is missed" in text for text in fit.to_dict()["assumed"])
        assert is_said == (abs(slope(fit, "v_oc") / sheet.beta_voc - 1) > 0.1)


@pytest.mark.parametrize(("model", "tolerance"), [("desoto", 1e-4), ("pvsyst", 0.1)])
def test_a_slope_that_no_circuit_reaches_is_reached_by_the_band_gap(model, tolerance):
    fit = fit_datasheet(replace(KC200GT, imp=7.95, gamma_pmp=-1.15), model=model)
    assert fit.band_gap > 1.2 and slope(fit, "v_oc") == pytest.approx(-0.123, rel=tolerance)


@pytest.mark.parametrize("model", ["desoto", "cec", "pvsyst"])
def test_the_circuit_at_another_condition_is_pvlibs(model):
    fit = fit_datasheet(KC200GT, model=model)
    expected = points(model, fit.to_pvlib(), 300, 55)
    currents = fit.circuit_at(irradiance=300, temperature=55).current([0, expected["v_mp"]])
    assert currents == pytest.approx([expected["i_sc"], expected["i_mp"]], rel=1e-6)


def test_the_cecs_parameters_are_those_of_its_library(library):
    sheets, rows = library
    # The library raises Isc where it finds no solution, so only its other rows can be compared.
    is_plain = abs(points("cec", rows[CEC_NAMES])["i_sc"] / rows["I_sc_ref"] - 1) < 1e-3
    assert is_plain.sum() > 15
    ours = pd.DataFrame([fit_datasheet(sheet, model="cec").to_pvlib() for sheet in sheets], rows.index)[is_plain]
    assert np.median(abs(ours["a_ref"] / rows["a_ref"] - 1).dropna()) < 0.01
    assert np.median(abs(ours["Adjust"] - rows["Adjust"]).dropna()) < 1.5


@pytest.mark.parametrize("efficiency", [0.88, 0.95, 0.99])
def test_the_efficiency_in_low_light_is_matched(efficiency):
    fit = fit_datasheet(replace(KC200GT, efficiency_200=efficiency), model="pvsyst")
    assert 5 * points("pvsyst", fit.to_pvlib(), 200)["p_mp"] / KC200GT.power == pytest.approx(efficiency, abs=3e-4)
    assert fit.warnings == ()


def test_noct_values_pull_pvsysts_law():
    sheet = replace(KC200GT, noct=Noct(isc=6.62, voc=29.9, imp=6.13, vmp=23.2, temperature=47))
    used, ignored = (fit_datasheet(sheet, model="pvsyst", use_noct=use).noct_misfit for use in (True, False))
    assert used < ignored


@pytest.mark.parametrize(
    ("model", "change", "name"),
    [
        ("pvsyst", {"efficiency_200": 1.3}, "efficiency_200"),
        ("pvsyst", {"efficiency_200": 0.2}, "efficiency_200"),
        *(
            (model, {"gamma_pmp": gamma}, "beta_voc and gamma_pmp")
            for model in ("cec", "pvsyst")
            for gamma in (0.9, -0.1, -3)
        ),
    ],
)
def test_impossible_values_get_the_nearest_model_and_a_warning(model, change, name):
    fit = fit_datasheet(replace(KC200GT, **change), model=model)
    assert fit.stc_misfit < 1e-6 and any(name in warning for warning in fit.warnings)


def test_low_light_is_predicted_better_than_by_de_sotos_law():
    errors = {"desoto": [], "pvsyst": []}
    for module in nrel_modules():
        rows = {(c.irradiance, c.temperature): c for c in load_dataset("nrel_matrix", module=module.name).curves}
        (_, vmp, voc), (isc, imp, _) = rows[1000, 25].voltage, rows[1000, 25].current
        stated = {name: getattr(module, name) for name in ("alpha_isc", "beta_voc", "gamma_pmp", "cells")}
        for model, own in errors.items():
            keywords = fit_datasheet(Datasheet(isc=isc, voc=voc, imp=imp, vmp=vmp, **stated), model=model).to_pvlib()
            own.append(abs(points(model, keywords, 200)["p_mp"] / (rows[200, 25].voltage @ rows[200, 25].current) - 1))
    assert np.median(errors["pvsyst"]) < np.median(errors["desoto"]) / 2


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("gamma_r (%/K),Relative efficiency at 200 W/m2", "-0.45,97.5"),
        ("Temp. coeff. of Pmax,eff_200", "-0.0045,0.975"),
        ("γ (W/K),RelEffic200 (%)", "-0.90064,-2.5"),
    ],
)
def test_a_table_gives_the_further_values(tmp_path, headings, cells):
    (tmp_path / "m.csv").write_text(
        f"isc,voc,imp,vmp,cells,{headings}\n8.21,32.9,7.61,26.3,54,{cells}", encoding="utf-8"
    )
    sheet = read_datasheets(tmp_path / "m.csv")[0].get()
    assert (sheet.gamma_pmp, sheet.efficiency_200) == pytest.approx((-0.90064, 0.975), rel=1e-5)


def test_a_gamma_that_is_an_ideality_is_not_used(tmp_path):
    (tmp_path / "m.csv").write_text("isc,voc,imp,vmp,cells,gamma\n8.21,32.9,7.61,26.3,54,1.05")
    assert read_datasheets(tmp_path / "m.csv")[0].get().gamma_pmp is None


def keywords_of(path):
    """As users of pvlib derive them: a .PAN file has Isc and Voc in place of the two currents."""
    pan = pvlib.iotools.read_panond(path, encoding="utf-8")["PVObject_"]
    nNsVth, series, shunt = pan["Gamma"] * pan["NCelS"] * 0.025692579, pan["RSerie"], pan["RShunt"]
    junction = np.array([pan["Isc"] * series, pan["Voc"]])
    currents = np.linalg.solve(np.c_[[1, 1], -np.expm1(junction / nNsVth)], [pan["Isc"], 0] + junction / shunt)
    names = {
        "gamma_ref": "Gamma",
        "mu_gamma": "muGamma",
        "R_sh_0": "Rp_0",
        "R_sh_exp": "Rp_Exp",
        "cells_in_series": "NCelS",
    }
    own = {"I_L_ref": currents[0], "I_o_ref": currents[1], "R_s": series, "R_sh_ref": shunt}
    return {ours: pan[theirs] for ours, theirs in names.items()} | own | {"alpha_sc": pan["muISC"] / 1000}


def powers(model, keywords):
    return points(model, keywords, IRRADIANCE, TEMPERATURE)["p_mp"].to_numpy()


@pytest.fixture(params=["datasheet", "matrix"])
def command(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if request.param == "datasheet":
        return ["datasheet", *FLAGS.split(), "--gamma-pmp", "-0.45%/K", "--name", "m"]
    rows = [(c.irradiance, c.temperature, *c.current[:2], *c.voltage[1:]) for c in load_dataset("nrel_matrix").curves]
    pd.DataFrame(rows, columns=["G", "T", "Isc", "Imp", "Vmp", "Voc"]).to_csv("m.csv", index=False)
    return ["fit", "m.csv", "--together", "--cells", "36"]


@pytest.mark.parametrize("model", ["cec", "pvsyst"])
def test_pvlib_reads_the_same_power_back(cli, command, model):
    (record,) = json.loads(cli(*command, "--model", model, "--out", "out", "--plots", "0", "--json").out)
    if model == "pvsyst":
        read = keywords_of("out/m.PAN")
    else:
        read = pvsystem.retrieve_sam(path="out/sam_library.csv")["m"][CEC_NAMES].astype(float).to_dict()
    assert powers(model, read) == pytest.approx(powers(model, record[model]), rel=1e-5)


def test_a_file_that_cannot_hold_the_band_gap_says_so(cli, tmp_path):
    outcome = cli(
        "datasheet",
        *FLAGS.split(),
        "--imp",
        "7.95",
        "--gamma-pmp=-0.55%/K",
        "--model",
        "pvsyst",
        "--out",
        "out",
        "--json",
    )
    ours, read = json.loads(outcome.out)[0]["pvsyst"], keywords_of(tmp_path / "out" / "module.PAN")
    assert ours["EgRef"] > 1.2 and "cannot hold the effective band gap" in outcome.err
    assert powers("pvsyst", read)[:2] == pytest.approx(powers("pvsyst", ours)[:2], rel=1e-5)
    stated = float(re.search(r"by up to (\S+) %", outcome.err)[1])
    dim, hot = (
        100 * abs(points("pvsyst", read, *at)["p_mp"] / points("pvsyst", ours, *at)["p_mp"] - 1)
        for at in ((200, 15), (1000, 65))
    )
    assert 0.1 < max(dim, hot) <= stated + 0.05


def test_a_pan_file_is_fitted_again_and_never_overwritten(cli, tmp_path):
    given = ("--gamma-pmp=-0.45%/K", "--efficiency-200", "96%", "--model", "pvsyst", "--out", ".", "--plots", "0")
    cli("datasheet", *FLAGS.split(), *given)
    before = (tmp_path / "module.PAN").read_bytes()
    (record,) = json.loads(cli("datasheet", "module.PAN", *given[3:], "--json").out)
    assert record["efficiency_200"] == pytest.approx(0.96, abs=3e-4)
    assert record["pan_resistance_series"] == pytest.approx(record["resistance_series"], rel=0.01)
    assert (tmp_path / "module.PAN").read_bytes() == before and (tmp_path / "module-fitted.PAN").exists()


def test_a_name_stays_text(cli, tmp_path):
    name = "=cmd()/../x\n  Isc=99, y"
    for model in ("cec", "pvsyst"):
        cli("datasheet", *FLAGS.split(), "--name", name, "--model", model, "--out", "out", "--plots", "0")
    (path,) = tmp_path.rglob("*.PAN")
    assert path.parent.name == "out" and read_datasheets(path)[0].get().isc == pytest.approx(8.21)
    assert pd.read_csv("out/sam_library.csv")["Name"][2].startswith("'=cmd()")
