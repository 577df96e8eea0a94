import json
from pathlib import Path

import pvlib
import pytest
from helpers import ROOT

from pvbench import InputError, fit_datasheet, load_dataset, read_datasheets

TABLE = ROOT / "experiments" / "cardenas2021" / "table_a1.csv"

KC200GT = {"isc": 8.21, "voc": 32.9, "imp": 7.61, "vmp": 26.3, "alpha_isc": 0.003284, "beta_voc": -0.1316, "cells": 54}
HEADER, ROW = ("name,isc,voc,imp,vmp,alpha_isc,beta_voc,cells\n", "KC,8.21,32.9,7.61,26.3,0.003284,-0.1316,54\n")
NOTES = "name: KC\nIsc: 8.21 A\nVoc: 32.9 V\nImp: 7.61 A\nVmp: 26.3 V\nalpha: 0.04 %/K\nbeta: -0.4 %/K\ncells: 54\n"
FORMS = {
    "plain": HEADER + ROW,
    "under a title": "Our modules, 2024\n\n" + HEADER + ROW + "Source: the makers\n",
    "percent": (
        "Model;Isc [A];Uoc [V];Impp [A];Umpp [V];TK Isc [%/K];TK Uoc [%/K];Zellen\n"
        "KC;8,21;32,9;7,61;26,3;0,04;-0,4;54\n"
    ),
    "spelled out": (
        "Module,Short-circuit current (A),Open circuit voltage (V),Current at Pmax (A),Maximum power voltage (V),"
        "Temp. coeff. of Pmax (%/°C),Temp. coeff. of Isc (mA/°C),Temp. coeff. of Voc (mV/°C),No. of cells\n"
        "KC,8.21,32.9,7.61,26.3,-0.45,3.284,-131.6,54\n"
    ),
    "units row": "name,I_sc,V_oc,I_mp,V_mp,α,β,Ns\n,A,V,A,V,%/°C,mV/K,\nKC,8.21,32.9,7.61,26.3,0.04,-131.6,54\n",
    "units in cells": HEADER + "KC,8210 mA,32.9 V,7.61 A,26.3V,+0.04 %/°C,−0.4%,54 (6x9)\n",
    "in a column": NOTES.replace(": ", "\t").replace(" ", "\t"),
    "units in the next column": (
        "name,isc,voc,imp,vmp,cells,alpha,unit,Voc temp coeff,Voc unit\nKC,8.21,32.9,7.61,26.3,54,3.284,mA,-0.4,%\n"
    ),
    "coefficients below": (
        "Panel type,Panel model,isc,voc,imp,vmp\npoly,KC,8.21,32.9,7.61,26.3\n"
        "Temperature coefficient of Isc,0.04,%/K\nTemperature coefficient of Voc (%/K),-0.4\nCells,54\n"
    ),
    "JSON": json.dumps({"modules": [{"name": "KC", **KC200GT}]}),
    "JSON of one module": json.dumps({"name": "KC", **KC200GT, "isc": {"value": 8210, "unit": "mA"}}),
    "PVsyst": (
        "PVObject_=pvModule\n  PVObject_Commercial=pvCommercial\n    Model=KC\n  End of PVObject pvCommercial\n\n"
        "  NCelS=54\n  Isc=8,21\n  Voc=32.9\n  Imp=7.61\n  Vmp=26.3\n  muISC=3.284\n  muVocSpec=-131.6"
    ),
    "as notes": NOTES,
    "with spaces": (HEADER + ROW).replace(",", " "),
}


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "modules.csv").write_text(text, encoding="utf-8")
        return read_datasheets(tmp_path / "modules.csv", **options)

    return read_text


def values_of(reading):
    return {name: getattr(reading.get(), name) for name in KC200GT}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_same_module(read, form):
    (reading,) = read(FORMS[form])
    assert values_of(reading) == pytest.approx(KC200GT)
    assert (reading.name, reading.warnings) == ("KC", ())


def test_options_give_what_the_table_lacks(read):
    text = "isc,voc,imp,vmp,alpha,beta\n8.21,32.9,7.61,26.3,3.284,-0.4\n"
    with pytest.raises(InputError, match="cells="):
        read(text)
    assert values_of(*read(text, cells=54, alpha_unit="mA/K", beta_unit="%/K")) == pytest.approx(KC200GT)


@pytest.mark.parametrize("turned", [False, True])
def test_the_cec_table_as_pandas_saves_it(read, turned):
    modules = pvlib.pvsystem.retrieve_sam("CECMod").iloc[:, :300]
    readings = read((modules.T if turned else modules).to_csv())
    assert [reading.name for reading in readings] == list(modules.columns)
    assert [reading.get().beta_voc for reading in readings] == list(modules.loc["beta_oc"])


def test_sandias_library_as_pvlib_ships_it():
    modules = pvlib.pvsystem.retrieve_sam("SandiaMod").T
    readings = read_datasheets(next((Path(pvlib.__file__).parent / "data").glob("sam-library-sandia-modules*")))
    assert [reading.get().alpha_isc for reading in readings] == pytest.approx(list(modules.Aisc * modules.Isco))
    assert [reading.get().beta_voc for reading in readings] == list(modules.Bvoco)


def test_values_printed_once_serve_every_module(read):
    text = "Type,A,B\nIsc,8,9\nVoc,32,33\nImp,7,8\nVmp,26,27\nalpha (%/K),0.05,\nbeta (%/K),-0.3,\nCells,54,\n"
    second = read(text)[1]
    assert (second.name, second.warnings, second.data.cells) == ("B", (), 54)
    assert (second.data.alpha_isc, second.data.beta_voc) == pytest.approx((0.0045, -0.099))
    in_rows = read(HEADER + ROW + ROW.replace("0.003284,-0.1316", ","))[1]
    assert in_rows.data.beta_voc == -0.1316 and "printed once" in in_rows.warnings[0]


def test_missing_coefficients_are_assumed_and_said_to_be(read):
    (reading,) = read("isc,voc,imp,vmp,cells\n8.21,32.9,7.61,26.3,54\n")
    assert "assumed: alpha_isc = +0.05 %/K and beta_voc = -0.32 %/K" in reading.warnings[0]
    model = pvlib.pvsystem.calcparams_desoto(1000, 25, **fit_datasheet(reading.get()).to_pvlib())
    assert pvlib.pvsystem.singlediode(*model)["p_mp"] == pytest.approx(7.61 * 26.3)


def test_percentages_without_their_unit_are_warned_of(read):
    text = HEADER + "big,18.5,52,17.5,43,0.03,-0.25,72\n"
    (warning,) = (each for each in fit_datasheet(read(text)[0].get()).warnings if "alpha_unit" in each)
    assert "beta_unit" in warning
    assert fit_datasheet(read(text, alpha_unit="%/K", beta_unit="%/K")[0].get()).warnings == ()
    assert "beta_unit" in read(text.replace("0.03", "0.03 %/K"))[0].warnings[0]


def test_a_row_without_values_is_named(read):
    first, _ = read(HEADER + ROW + "later,,,,,,,\n" + ROW)
    assert "'later'" in first.warnings[0]


@pytest.mark.parametrize(("name", "encoding"), [("隆基乐叶", "gbk"), ("シャープ", "cp932"), ("Söhne", "cp1252")])
def test_names_in_a_legacy_code_page(tmp_path, name, encoding):
    path = tmp_path / "modules.csv"
    path.write_bytes((HEADER + ROW.replace("KC", name)).encode(encoding))
    (reading,) = read_datasheets(path)
    assert reading.name == name and "encoding=" in reading.warnings[0]
    assert read_datasheets(path, encoding=encoding)[0].warnings == ()


def test_noct_under_a_spanning_heading(read):
    header = ",STC,,,,,,,NOCT,,,,\n" + HEADER.strip() + ",isc,voc,imp,vmp,NOCT (°C)\n"
    (reading,) = read(header + ROW.strip() + ",6.62,29.9,6.13,23.2,47\n")
    noct = reading.get().noct
    assert (reading.data.isc, noct.isc, noct.vmp, noct.temperature, reading.warnings) == (8.21, 6.62, 23.2, 47, ())


@pytest.mark.parametrize("noct", ["47±2", "47 +/- 2 °C", "47°C (±2°C)", "47 ±3%", "320.15 ± 2 K"])
def test_tolerances_and_cell_layouts(read, noct):
    header = HEADER.strip() + ",Isc NOCT,Voc NOCT,Imp NOCT,Vmp NOCT,NOCT\n"
    (reading,) = read(header + ROW.replace("54\n", f"6x9,6.62,29.9,6.13,23.2,{noct}\n"))
    assert (reading.get().cells, reading.get().noct.temperature) == pytest.approx((54, 47))


def test_the_published_table_is_flagged_and_not_mended():
    readings = read_datasheets(TABLE)
    flagged = [reading.get() for reading in readings if "misprint" in "".join(reading.warnings)]
    assert (len(readings), len(flagged)) == (100, 12)
    assert all(max(abs(sheet.power_mismatch), abs(sheet.noct.power_mismatch)) > 0.02 for sheet in flagged)
    first = readings[0].get()
    assert (first.alpha_isc, first.pmp, first.noct.pmp, first.noct.temperature) == (0.005275, 430, 319.6, 45)
    assert "45 °C is assumed" in readings[0].warnings[0]


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        ("7.61", "8.61", "must be below Isc"),
        ("32.9", "", "no value for voc"),
        ("32.9", "tbd", "'tbd' under 'voc'"),
        ("32.9", "32.9 A", "cannot be in A"),
        ("0.003284,-0.1316", "-0.1316,0.003284", "look swapped"),
    ],
)
def test_a_bad_row_does_not_stop_the_table(read, good, bad, cause):
    first, second, third = read(HEADER + ROW + ROW.replace(good, bad) + ROW)
    assert cause in second.error
    assert first.get() == third.get()


@pytest.mark.parametrize(("text", "cause"), [(HEADER, "no module"), ("V,I\n0,1\n", "no column for isc, voc")])
def test_a_file_without_modules_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_datasheet_file_dataset():
    options = {"path": TABLE, "noct_temperature": 44}
    sheet = load_dataset("datasheet_file", module=2, **options)
    assert sheet == load_dataset("datasheet_file", module="RLM6144HP-435-M", **options)
    assert sheet.noct.temperature == 44
    with pytest.raises(InputError, match="Did you mean RLM6144HP-435-M"):
        load_dataset("datasheet_file", module="RLM6144HP-435", **options)
    with pytest.raises(InputError, match="with module="):
        load_dataset("datasheet_file", **options)


@pytest.mark.parametrize("model", ["007", "1.50", "1e3", "A 12,5"])
def test_a_pan_files_model_stays_text(read, model):
    assert read(FORMS["PVsyst"].replace("Model=KC", f"Model={model}"))[0].name == model
