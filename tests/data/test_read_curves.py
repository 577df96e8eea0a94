import io
import logging
import zipfile

import numpy as np
import openpyxl
import pytest
from helpers import OUTSIDE, needs_outside_data
from hypothesis import given, settings
from hypothesis import strategies as st

from pvbench import CurveSet, InputError, load_dataset, read_curves
from pvbench.data.landmarks import rough_key_points
from pvbench.data.reader.decode import source

V = np.round(np.linspace(-0.1, 0.62, 37), 4)
AMPS = np.round(0.035 - 2e-9 * np.expm1(V / 0.036) - V / 900, 7)


def rows(form="{v},{i}", voltage=V, current=AMPS):
    points = enumerate(zip(voltage.tolist(), current.tolist(), strict=True), start=1)
    return "".join(
        form.format(k=k, v=v, i=i, mv=v * 1e3, ma=i * 1e3, ua=i * 1e6, p=v * i) + "\n" for k, (v, i) in points
    )


@pytest.fixture
def read(tmp_path):
    def read_text(content, **options):
        path = tmp_path / "iv.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_curves(path, **options)

    return read_text


def assert_is_the_curve(reading, scale=1.0):
    curve = reading.get()
    order = np.argsort(curve.voltage)
    np.testing.assert_allclose(curve.voltage[order], V, atol=1e-12)
    np.testing.assert_allclose(curve.current[order], AMPS * scale, rtol=1e-9)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


FORMS = {
    "no header": rows(),
    "no header, current first": rows("{i} {v}"),
    "no header, numbered, with power": rows("{k},{v},{i},{p}"),
    "unknown names": "x,y\n" + rows(),
    "current first": "Current (mA);Voltage (mV)\n" + rows("{ma};{mv}"),
    "decimal commas": "U [V];I [mA]\n" + rows("{v};{ma}").replace(".", ","),
    "decimal commas and spaces": rows("{v} {i}").replace(".", ","),
    "quoted decimal commas": "V,I\n" + rows('"{v}";"{i}"').replace(".", ",").replace(";", ","),
    "grouped thousands": "V\tI (µA)\n" + rows("{v}\t{ua:,.1f}"),
    "units row": "Voltage,Current\nmV,mA\n" + rows("{mv},{ma}"),
    "units row with a gap": "V,I\n,[mA]\n" + rows("{v},{ma}"),
    "units twice": "Voltage (V),Current (mA)\nV,-\n" + rows("{v},{ma}"),
    "long and short names": "Voltage (V),Current (mA)\nV,I\n" + rows("{v},{ma}"),
    "units alone": "mV,µA\n" + rows("{mv},{ua}"),
    "units in cells": "V,I\n" + rows("{mv:.1f} mV,{ma:.4f} mA"),
    "units after a slash": "U/mV\tI/mA\n" + rows("{mv}\t{ma}"),
    "units glued on": "VoltagemV,CurrentmA\n" + rows("{mv},{ma}"),
    "unit under its name": '"Voltage\n(V)","Current\n(mA)"\n' + rows("{v},{ma}"),
    "names in a comment": "# Columns: I (mA), V (V)\n" + rows("{ma} {v}"),
    "names in a comment above commas": "# current_mA voltage_V\n" + rows("{ma},{v}"),
    "spaced names": "Time (s) Voltage (V) Current (mA)\n" + rows("{k} {v} {ma}"),
    "fixed width": "   Voltage in V    Current in mA\n" + rows("{v:15.4f}{ma:17.4f}"),
    "Fortran": rows("{v:.6E} {i:.8E}").replace("E", "D"),
    "typographic minus": "V,I\n" + rows().replace("-0", "−0"),
    "German": "Spannung in V;Strom in mA\n" + rows("{v};{ma}"),
    "R's row numbers": '"V" "I"\n' + rows('"{k}" {v} {i}'),
    "pandas' index": ",V,I\n" + rows("{k},{v},{i}"),
    "extra columns": "time,P (W),Voc,V,I,I_err\n" + rows("12:00:{k},{p},0.6,{v},{i},0.001"),
    "set and measured voltage": "V_set,V_meas,I_meas\n" + rows("{k},{v},{i}"),
    "a counter called scan": "Scan,V,I\n" + rows("{k},{v},{i}"),
    "a thermometer's last digit": "V,I,T\n"
    + "".join(f"{v},{i},24.9{k % 3}\n" for k, (v, i) in enumerate(zip(V, AMPS, strict=True))),
    "current and density": "V,I (mA),J (mA/cm2)\n" + rows("{v},{ma},{ua}"),
    "text around": "Lab 3, bench 2\n\nV,I\n" + rows() + "\nIsc,Voc\n0.035,0.6\nFF,0.7\nEnd of file\n",
    "results above bare numbers": "id,Voc,Isc\nA1,0.6,0.035\n" + rows(),
    "page breaks": "V,I\n"
    + rows(voltage=V[:20], current=AMPS[:20])
    + "\nV,I\n"
    + rows(voltage=V[20:], current=AMPS[20:]),
    "a total": "id,V,I\n" + rows("a,{v},{i}") + "Total,9.6,1.0\n",
    "load convention": rows(current=-AMPS),
    "leads swapped": rows(voltage=-V, current=-AMPS),
    "voltage reversed": "V,I\n" + rows(voltage=-V),
    "shuffled": "V,I\n" + "".join(np.random.default_rng(0).permutation(rows().splitlines(True))),
    "old Mac lines": rows().replace("\n", "\r"),
    "Excel's hint": "sep=;\nV;I\n" + rows("{v};{i}"),
    "a key and its value above units": "Cell Temp (deg F): 113\nVolts,Amps,Watts\n" + rows("{v},{i},{p}"),
    "padded with zeros": "V,I\n0,0\n" + rows() + "0,0\n" * 3,
    "padded, current first": rows("{i},{v}") + "0,0\n" * 50,
    "pandas' numbered columns": "0,1\n" + rows(),
    "LabVIEW": "Samples\t37\t37\nDelta_X\t0.5\t0.5\nX_Value\tUntitled\tUntitled 1\n" + rows("\t{v}\t{i}"),
    "LabVIEW with units": "Y_Unit_Label\tVolts\tmA\nX0\t0\t0\nX_Value\tVoltage\tCurrent\n" + rows("{k}\t{v}\t{ma}"),
    "compliance": "V,I\n" + rows() + "0.64,-0.05\n0.66,-0.05001\n0.68,-0.05\n",
    "workbook": workbook(
        notes=[["by", "me"]], iv=[["I-V"], [], [None, "V", "I"], *([None, *p] for p in zip(V, AMPS, strict=True))]
    ),
    "CSV in a workbook's column": workbook(iv=[[line] for line in rows("{v};{i}").splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_same_curve(read, form):
    (reading,) = read(FORMS[form])
    assert_is_the_curve(reading)
    assert reading.warnings == ()


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "shift_jis"]
)
def test_encodings_keep_the_micro_sign(read, encoding):
    header = "太陽電池の測定結果です\n電圧 (V),電流 (μA)\n" if encoding == "shift_jis" else "V,I (µA)\n"
    assert_is_the_curve(*read((header + rows("{v},{ua}")).encode(encoding)))


@settings(max_examples=150)
@given(
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    commas=st.booleans(),
    volts=st.sampled_from([("V", 1), ("mV", 1e3)]),
    amperes=st.sampled_from([("A", 1), ("mA", 1e3), ("µA", -1e6), ("mA/cm²", -1e3), ("A/m2", 1e4)]),
    heading=st.sampled_from(["{}({})", "{} [{}]", "{}_{}", "{}/{}"]),
    digits=st.sampled_from(["{:.10g}", "{:.9e}", "{:+.8f}"]),
    order=st.permutations(range(3)),
    remarks=st.lists(st.sampled_from(["", "Sample 12", "# a remark", "Date: 2024-01-02", "Step;0.02"]), max_size=4),
    ending=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_combination_of_forms(
    tmp_path_factory, separator, commas, volts, amperes, heading, digits, order, remarks, ending, encoding
):
    names = [heading.format("Voltage", volts[0]), heading.format("Current", amperes[0]), "Time"]
    table = np.column_stack([V * volts[1], AMPS * amperes[1], np.arange(V.size) / 10])
    mark = "," if commas and "," not in separator else "."
    cells = [[digits.format(number).replace(".", mark) for number in row] for row in table]
    lines = [separator.join(row[c] for c in order) for row in [names, *cells]]
    path = tmp_path_factory.getbasetemp() / "combined.txt"
    path.write_bytes(ending.join([*remarks, *lines, *remarks]).encode(encoding))
    assert_is_the_curve(*read_curves(path))


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 900), st.integers(0, 40), st.text('01.,;\t\n" -eVI#()', max_size=8) | st.text(max_size=3)
        ),
        max_size=8,
    ),
    st.sampled_from([form for form in FORMS.values() if isinstance(form, str)]),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, edits, text):
    for start, length, replacement in edits:
        text = text[:start] + replacement + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text, encoding="utf-8")
    try:
        readings = read_curves(path)
    except InputError as error:
        assert str(error).startswith("damaged.csv: ")
    else:
        assert readings and all((reading.data is None) != (reading.error is None) for reading in readings)


def test_the_summary_says_how_the_file_was_read(read):
    (reading,) = read("U [V];I [mA]\n" + rows("{v};{ma}", current=-AMPS).replace(".", ","))
    assert reading.summary == (
        "utf-8, semicolon-separated, decimal commas; 37 points from lines 2–38; voltage from 'U [V]' in V; "
        "current from 'I [mA]' in mA; sign of the current reversed"
    )


@pytest.mark.parametrize(
    "fault", ["NaN,0.03", "#DIV/0!,0.03", "0.3,", "0.3,#DIV/0!", "about 0.3,0.03", "0.3,(10)", "0.3,9.9e37"]
)
@pytest.mark.parametrize("line", [2, 20, 39])
def test_a_faulty_line_is_left_out_and_named(read, fault, line):
    lines = ["V,I", *rows().splitlines()]
    (reading,) = read("\n".join([*lines[: line - 1], fault, *lines[line - 1 :]]))
    assert_is_the_curve(reading)
    assert f"left out: line {line}," in reading.warnings[0] and not reading.data.is_complete


def test_stated_values_are_used_and_the_user_overrides_them(read):
    text = (
        "Cell area: 4 cm2\nTemperature [K],303.15\n# Irradiance = 100 mW/cm2\nAmbient temperature,20\nV,J (mA/cm2)\n"
        + rows("{v},{ma}")
    )
    (reading,) = read(text)
    assert_is_the_curve(reading, scale=4)
    assert (reading.data.temperature, reading.data.irradiance) == pytest.approx((30, 1000))
    (reading,) = read(text, area=2, temperature=25)
    assert_is_the_curve(reading, scale=2)
    assert reading.data.temperature == 25 and "the file has 30 °C" in reading.warnings[0]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("STC temperature: 25 C", {}),
        ("Temperature: 25 C (STC)", {}),
        ("Nominal irradiance,1000", {}),
        ("Temperature set point = 25", {}),
        ("Température ambiante : 21,5 °C", {}),
        ("Operating temperature: -40 to 85 C", {}),
        ("Irradiance: 200 - 1000", {}),
        ("Illumination: 500 lux", {}),
        ("Cells: 156 x 156 mm", {}),
        ("Cells: 6 x 10", {"cells": 60}),
        ("Cells,6×10", {"cells": 60}),
        ("Lamp temperature: 70 C; Module temperature: 45 ± 2 °C", {"temperature": 45}),
        ("Approx. temperature (set: 25),27", {"temperature": 27}),
        ("Temperature: 113 deg F", {"temperature": 45}),
        ("Temperature: 45,5 C", {"temperature": 45.5}),
        ("# G=95 mW / cm2 T=45 Ns=60", {"irradiance": 950, "temperature": 45, "cells": 60}),
    ],
)
def test_only_the_conditions_of_the_measurement_are_taken(read, line, expected):
    curve = read(f"{line}\nV,I\n" + rows())[0].get()
    found = {name: getattr(curve, name) for name in ("cells", "temperature", "irradiance")}
    assert found == dict.fromkeys(found) | expected


@pytest.mark.parametrize(
    ("heading", "cell", "quantity"),
    [("T", "{k}", "temperature"), ("T", "{k}e-2", "temperature"), ("G", "{k}00", "irradiance")],
)
def test_a_condition_that_runs_away_within_the_curve_is_not_used(read, heading, cell, quantity):
    text = f"{heading},V,I\n" + rows(cell + ",{v},{i}")
    (reading,) = read(text)
    assert getattr(reading.get(), quantity) is None and f"{quantity}=" in reading.warnings[0]
    assert read(text, **{quantity: 30})[0].warnings == ()


def test_a_curve_translated_to_stc_is_at_stc(read):
    measured, translated = read("Tc;41\nV_OPC;I_OPC;V_STC;I_STC\n" + rows("{v};{i};{v};{i}"))
    assert (measured.data.temperature, translated.data.temperature) == (41, 25)


def test_padding_is_counted(read):
    assert "2 lines of zeros left out" in read(rows() + "0,0\n" * 2)[0].summary


def test_whole_volts_need_a_name_or_the_option(read):
    assert read(rows("{k},{i}"), voltage_column=1)[0].data.voltage.max() == V.size


def test_a_density_without_an_area_is_per_square_centimetre(read):
    (reading,) = read("V,J (mA cm⁻²)\n" + rows("{v},{ma}"))
    assert_is_the_curve(reading)
    assert "area=" in reading.warnings[0]


def test_a_stated_isc_settles_a_missing_unit(read):
    assert_is_the_curve(*read("Isc (mA): 35.0\nV,I\n" + rows("{v},{ma}")))
    assert "current_unit=" in read("V,I\n" + rows("{v},{ma}"))[0].warnings[0]


SEVERAL = {
    "curve column": ("curve,V,I\n" + rows("1,{v},{i}") + rows("b,{v},{i}", current=2 * AMPS), ["1", "b"]),
    "named once": ("curve,V,I\na" + rows(",{v},{i}") + "b" + rows(",{v},{i}", current=2 * AMPS), ["a", "b"]),
    "conditions": ("V,I,G\n" + rows("{v},{i},500") + rows("{v},{i},1000", current=2 * AMPS), ["500", "1000"]),
    "unlabelled": (rows() + rows(current=2 * AMPS), ["1", "2"]),
    "tables": ("A\nV,I\n" + rows() + "B\nV,I\n" + rows(current=2 * AMPS), ["1", "2"]),
    "one voltage": ("V,I_x,I_y\n" + "".join(f"{v},{i},{2 * i}\n" for v, i in zip(V, AMPS, strict=True)), ["x", "y"]),
    "pairs": ("V,I,V,I\n" + "".join(f"{v},{i},{v},{2 * i}\n" for v, i in zip(V, AMPS, strict=True)), ["1", "2"]),
    "sheets": (
        workbook(**{n: [["V", "I"], *zip(V, k * AMPS, strict=True)] for n, k in (("p", 1), ("q", 2))}),
        ["p", "q"],
    ),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_several_curves_in_a_file(read, form):
    content, labels = SEVERAL[form]
    readings = read(content)
    assert [reading.name for reading in readings] == [f"iv.csv:{label}" for label in labels]
    for scale, reading in enumerate(readings, start=1):
        assert_is_the_curve(reading, scale)


def test_a_bad_curve_does_not_stop_the_rest(read):
    bad, good = read("curve,V,I,T\nbad,0,1,20\nbad,1,0,20\n" + rows("good,{v},{i},4{k:02}e-1"))
    assert "Too few points" in bad.error
    assert_is_the_curve(good)
    assert good.data.temperature == pytest.approx(41.9)


def test_both_sweeps_are_one_curve_unless_one_is_chosen(read):
    text = "V,I\n" + rows() + rows(voltage=V[::-1], current=1.05 * AMPS[::-1])
    assert read(text)[0].data.voltage.size == 2 * V.size
    assert_is_the_curve(*read(text, sweep="forward"))
    assert read(text, sweep="reverse")[0].data.current.max() == pytest.approx(1.05 * AMPS.max())
    assert read("V,I\n" + rows() * 2)[0].data.voltage.size == 2 * V.size


def test_clipping_is_told_from_a_level_or_rounded_curve(read):
    assert read(rows(current=np.maximum(AMPS, 0)))[0].data.current.min() > 0
    assert read(rows(current=np.minimum(AMPS, 0.032)))[0].data.current.max() < 0.032
    assert read(rows(current=AMPS.round(3)))[0].data.voltage.size == V.size
    assert read(rows(current=0.035 - 2e-9 * np.expm1(V / 0.036)))[0].data.voltage.size == V.size


def test_far_forward_points_stay_out_unless_a_range_is_given(read):
    text = "V,I\n" + rows() + "0.7,-0.5\n0.72,-0.9\n"
    assert_is_the_curve(*read(text))
    assert read(text, max_voltage=0.71, min_voltage=0)[0].data.voltage[[0, -1]].tolist() == [0, 0.7]


AMBIGUOUS = {
    "columns": (rows("{ua},{v},{i},{p}"), "voltage_column=", {"voltage_column": 2, "current_column": "3"}),
    "two voltages": ("Va,V 1,V 2,I\n" + rows("{p},{p},{v},{i}"), "voltage_column=", {"voltage_column": "v 2"}),
    "millivolts": ("V,I\n" + rows("{mv},{i}"), "voltage_unit=", {"voltage_unit": "mV"}),
    "strange unit": ("V,I (æA)\n" + rows("{v},{ua}"), "current_unit=", {"current_unit": "uA"}),
    "two units": ("V,I (mA)\nV,A\n" + rows(), "current_unit=", {"current_unit": "A"}),
}


@pytest.mark.parametrize("form", AMBIGUOUS)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, form):
    text, option, settled = AMBIGUOUS[form]
    with pytest.raises(InputError, match=option):
        read(text, cells=1)[0].get()
    assert_is_the_curve(*read(text, cells=1, **settled))


def test_a_comma_that_may_group_thousands_is_not_guessed(read):
    text = "V\tI\n" + "".join(f"{v},000\t{9 - v},500\n" for v in range(1, 8))
    with pytest.raises(InputError, match="decimal="):
        read(text)
    assert read(text, decimal="comma")[0].data.current[0] == 8.5


REFUSED = {
    "is empty": b" \n",
    "binary": bytes(range(256)) * 20,
    "or it is encrypted": b"\xd0\xcf\x11\xe0" + bytes(100),
    "not a readable .xlsx": b"PK\x03\x04 cut short",
    "no table": "V,I\n",
    "Too few points": "V,I\n0,1\n0.5,0.9\n0.6,0\n",
    "dark curve": rows(current=1e-7 + 2e-9 * np.expm1(V / 0.036)),
    "'n' counts in ones": "n,I\n" + rows("{k},{i}"),
    "No column is the voltage": "Time (s),I\n" + rows("{k}.5,{i}"),
    "No column is the current": "Voltage (V),Power (W)\n" + rows("{v},{p}"),
    "as a power does": rows("{v},{p}", voltage=V[5:], current=AMPS[5:]),
    "with its sign": rows(current=abs(AMPS)),
    "both decimals and columns": "V,I\n" + rows().replace(".", ","),
    "limit of 100,000": rows(voltage=np.linspace(0, 1, 100_001), current=np.linspace(1, 0, 100_001)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])[0].get()


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(source, "MOST_FILE_BYTES", 10**6)
    monkeypatch.setattr(source, "MOST_UNPACKED_BYTES", 2 * 10**6)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(rows() * 3000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", bytes(3 * 10**6))
    with pytest.raises(InputError, match="limit of 2 MB"):
        read(buffer.getvalue())
    with pytest.raises(InputError, match="20,000,000 cells"):
        read("," * 10_000 + "\n" + rows() * 60)


@pytest.mark.parametrize(
    "options", [{"cell": 1}, {"cells": 0}, {"sweep": "up"}, {"current_unit": "V"}, {"encoding": "hex"}]
)
def test_bad_options_are_refused(read, options):
    with pytest.raises(InputError):
        read(rows(), **options)


def test_the_file_dataset(tmp_path, caplog):
    path = tmp_path / "two.csv"
    path.write_text(SEVERAL["curve column"][0])
    with caplog.at_level(logging.INFO, "pvbench"):
        curve = load_dataset("file", path=path, curve=1, cells=1, temperature=25, area=None)
    assert (curve.name, curve.cells, curve.temperature) == ("two.csv:1", 1, 25)
    assert "comma-separated" in caplog.text
    assert isinstance(load_dataset("file", path=path, curve="all"), CurveSet)
    with pytest.raises(InputError, match=r"2 curves: 1, b\. Choose one with curve="):
        load_dataset("file", path=path)
    with pytest.raises(InputError, match="Unknown curve 'c'"):
        load_dataset("file", path=path, curve="c")


@needs_outside_data
@pytest.mark.parametrize(
    ("number", "isc", "voc"),
    [
        ("01", 21.99e-3 * 0.16, 1.2128),
        ("02", 3.795e-3, 1.078),
        ("05", 33.17e-3 * 0.32, 0.6215),
        ("06", 32.53e-3 * 0.518, 0.6359),
        ("10", 0.122e-3, 1.798),
    ],
)
def test_instrument_files_give_the_values_they_state(number, isc, voc):
    curve = read_curves(*(OUTSIDE / "instrument_files").glob(f"{number}_*"))[0].get()
    assert curve.current[abs(curve.voltage).argmin()] == pytest.approx(isc, rel=5e-3)
    assert rough_key_points(curve).voc == pytest.approx(voc, rel=1e-3)


@needs_outside_data
def test_of_the_instrument_files_only_the_dark_one_is_refused():
    readings = [reading for path in (OUTSIDE / "instrument_files").iterdir() for reading in read_curves(path)]
    assert len(readings) == 14
    assert [reading.name for reading in readings if reading.error] == ["08_empa_dark.txt"]
