"""Nothing in a file is dropped unsaid, and every guess has an option."""

import io
import json
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from pvbench import InputError, load_dataset, read_curves, read_datasheets, read_matrix
from pvbench.data.reader.layouts import groups

V = np.round(np.linspace(-0.1, 0.62, 25), 4).tolist()
AMPS = [round(0.8 - 3e-8 * np.expm1(v / 0.036) - v / 50, 5) for v in V]
POINTS = list(zip(V, AMPS, strict=True))


def lines_of(points=POINTS, form="{},{}"):
    return [form.format(*point) for point in points]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(content):
        path = tmp_path_factory.getbasetemp() / "accounted.txt"
        path.write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return path

    return save


def named_lines(texts):
    named = set()
    for places in re.findall(r"lines? (\d[\d–, ]*)", " ".join(texts)):
        for first, last in re.findall(r"(\d+)(?:–(\d+))?", places):
            named.update(range(int(first), int(last or first) + 1))
    return named


SEPARATORS = st.sampled_from([",", ";", "\t", " ", "  ", " \t", "|", ", "])
ROW = st.integers(0, len(V) - 1)


@settings(max_examples=400)
@given(
    usual=SEPARATORS,
    others=st.dictionaries(ROW | st.sampled_from([0, 1, len(V) - 1]), SEPARATORS, max_size=5),
    headings=st.lists(
        st.tuples(
            st.just(0) | ROW, st.sampled_from([("V", "I"), ("x", "y"), ("pause", "over"), ("Voltage(V)", "I(A)")])
        ),
        max_size=2,
    ),
    blanks=st.sets(ROW, max_size=2),
    has_time=st.booleans(),
    order=st.sampled_from([range(len(V)), range(len(V))[::-1]]) | st.permutations(range(len(V))),
)
def test_each_point_is_read_or_named_or_refused(saved, usual, others, headings, blanks, has_time, order):
    lines, point_of = [], {}
    for position, k in enumerate(order):
        lines += [usual.join(["time"] * has_time + [*names]) for at, names in headings if at == position]
        lines += [""] * (position in blanks)
        lines.append(others.get(position, usual).join(map(str, [f"9:00:{k:02}"] * has_time + [*POINTS[k]])))
        point_of[len(lines)] = POINTS[k]
    try:
        readings = read_curves(saved(lines))
        curves = [reading.get() for reading in readings]
    except InputError:
        return
    read = {point for curve in curves for point in zip(curve.voltage, curve.current, strict=True)}
    lost = {line for line, point in point_of.items() if point not in read}
    assert read <= set(POINTS)
    assert lost <= named_lines(warning for reading in readings for warning in reading.warnings)
    assert not lost or not all(curve.is_complete for curve in curves)


def test_a_stage_that_forgets_a_row_is_caught(saved, monkeypatch):
    monkeypatch.setattr(
        "pvbench.data.reader.curves.usable_rows", lambda *where: np.delete(groups.usable_rows(*where), 6)
    )
    assert "left out: line 8," in read_curves(saved(["V,I", *lines_of()]))[0].warnings[0]


def test_spaces_among_tabs_lose_nothing(saved):
    (reading,) = read_curves(saved(lines_of(POINTS[:3], "{}  {} ") + lines_of(POINTS[3:], "{} \t{} ")))
    assert (reading.data.voltage.tolist(), reading.warnings) == (V, ())


def test_the_warning_gives_the_true_number(saved):
    lines = [line.replace(",", ";") if k % 2 and k < 24 else line for k, line in enumerate(lines_of(POINTS * 2))]
    (reading,) = read_curves(saved(lines))
    assert reading.warnings[0].startswith("12 lines") and "and 4 more" in reading.warnings[0]


def test_only_the_curve_beside_a_lost_line_is_warned(saved):
    lines = ["curve,V,I", *lines_of(form="a,{},{}"), *lines_of(form="b,{},{}")]
    lines[40] = lines[40].replace(",", " ")
    assert [reading.data.is_complete for reading in read_curves(saved(lines))] == [True, False]


def test_the_summary_names_all_else(saved):
    lines = ["Sample 12", "V,I,P (W)", *lines_of(form="{0},{1},1.5"), "0.7,-30,1", "", "Isc,Voc", "0.8,0.6"]
    (reading,) = read_curves(saved(lines))
    assert reading.warnings == ()
    for fact in ("forward bias left out (line 28)", "lines 1, 31 taken as text", "'P (W)' not needed"):
        assert fact in reading.summary


def test_another_table_is_named_and_can_be_chosen(saved):
    path = saved(["V,I", *lines_of(), "Second run", "x,y (mA)", *lines_of([(v, 2000 * i) for v, i in POINTS])])
    assert "table 2 (lines 29–53). To choose which are read, give table=N" in read_curves(path)[0].warnings[0]
    assert read_curves(path, table=1)[0].warnings == ()
    assert read_curves(path, table=2)[0].data.current[0] == pytest.approx(2 * AMPS[0])
    with pytest.raises(InputError, match=r"no table '3'.*table 1 \(lines 2–26\)"):
        read_curves(path, table=3)


def test_other_sheets_are_named_and_can_be_chosen(saved):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["batch", 7])
    for name in ("new", "old", "draft"):
        sheet = book.create_sheet(name)
        for row in [("V", "I"), *POINTS]:
            sheet.append(row)
    sheet.sheet_state = "hidden"
    book.save(buffer)
    new, _ = read_curves(saved(buffer.getvalue()))
    assert "sheet 'Sheet', empty or hidden sheet 'draft' not used" in new.summary
    (old,) = read_curves(saved(buffer.getvalue()), table="old")
    assert old.summary.startswith("xlsx sheet 'old'") and "sheet 'new'" in old.summary


def test_variables_are_named(saved):
    text = json.dumps({"iv": {"V": V, "I": AMPS}, "spectrum": [1.25, 2.25, 3.25]})
    assert "variable 'spectrum' not used" in read_curves(saved([text]))[0].summary
    buffer = io.BytesIO()
    savemat(buffer, {"spectrum": [1.25, 2.25, 3.25]})
    with pytest.raises(InputError, match="variable 'spectrum'") as refusal:
        read_curves(saved(buffer.getvalue()))
    assert "separator" not in str(refusal.value) and "voltage (V),current (A)" in str(refusal.value)


def test_a_row_that_no_layout_takes_is_named(saved):
    rows = [["V", *V[:18]], V[18:], ["I", *AMPS[:18]], AMPS[18:]]
    (reading,) = read_curves(saved([",".join(map(str, row)) for row in rows]))
    assert "left out: lines 2, 4," in reading.warnings[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["function cost = objective(x)", *lines_of(form="{} {}")],
        [f"V = {V};", f"I = {AMPS};"],
        [f"V = np.array({V})", f"I = np.array({AMPS})"],
        ["data = [", *lines_of(form="{} {};"), "];"],
    ],
)
def test_program_text_is_refused(saved, lines):
    with pytest.raises(InputError, match=r"program text.*'voltage \(V\),current \(A\)'"):
        read_curves(saved(lines))


@pytest.mark.parametrize("name", ["rtc_france", "pwp201"])
def test_a_benchmark_curve_with_points_missing_is_told_so(saved, name):
    curve = load_dataset(name)
    points = list(zip(curve.voltage, curve.current, strict=True))
    assert f"benchmark curve {name}" in read_curves(saved(lines_of(points[3:])))[0].warnings[0]
    assert read_curves(saved(lines_of(points)))[0].warnings == ()
    assert read_curves(saved(lines_of([(v, 1.01 * i) for v, i in points[3:]])))[0].warnings == ()


@pytest.mark.parametrize("choice", [("pyr", "rear (K)"), (4, 5)])
def test_the_columns_of_the_conditions_can_be_chosen(saved, choice):
    path = saved(["V,I,G,pyr,rear (K),T", *lines_of(form="{},{},500,810,313.15,20")])
    curve = read_curves(path, irradiance_column=choice[0], temperature_column=choice[1])[0].get()
    assert (curve.irradiance, curve.temperature) == (810, 40)
    assert "4 'pyr'" in read_curves(path, irradiance_column="pyranometer")[0].error


def test_a_chosen_column_may_stand_beside_a_curve_in_cells(saved):
    path = saved(["pyr,voltage,current", f'810,"{V}","{AMPS}"'])
    assert read_curves(path, irradiance_column="pyr")[0].data.irradiance == 810


@pytest.mark.parametrize(("stated", "is_warned"), [("2000 W/m2", False), ("201 mW/cm2", True)])
def test_an_impossible_irradiance_is_warned_of(saved, stated, is_warned):
    assert bool(read_curves(saved([f"Irradiance: {stated}", "V,I", *lines_of()]))[0].warnings) == is_warned


def test_columns_may_be_listed_above_the_numbers(saved):
    lines = ["Column 1: Current [mA]", "Column 2: Voltage [V]", *lines_of([(1000 * i, v) for v, i in POINTS])]
    assert read_curves(saved(lines))[0].data.current == pytest.approx(AMPS)


LOG = [
    "time,G,T,Isc,Voc,Imp,Vmp",
    *(f"9:0{k},{g},30,{g / 200},21,{g / 220:.3f},17" for k, g in enumerate(range(200, 800, 100))),
]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("9:30,0,12,0,0.4,0,0", "as at night"),
        ("9:30,500,30,2.5,21,,17", "a key point is missing"),
        ("9:30,500,30,,,,", "a key point is missing"),
        ("9:30,NaN,30,2.5,21,2.3,17", "no irradiance"),
        ("9:30,500,,2.5,21,2.3,17", "no temperature"),
        ("9:30,500,-9999,2.5,21,2.3,17", "impossible"),
        ("9:30,500,30,2.5,21,2.6,17", "must be below Isc"),
        ("9:30;500;30;2.5;21;2.3;17", "may hold data"),
    ],
)
@pytest.mark.parametrize("line", [2, 5, 8])
def test_a_bad_row_of_a_log_is_left_out_and_named(saved, row, reason, line):
    curves = read_matrix(saved([*LOG[: line - 1], row, *LOG[line - 1 :]]))
    (warning,) = curves[0].warnings
    assert (len(curves), named_lines([warning])) == (6, {line}) and reason in warning


def test_the_longest_matrix_is_used_unless_another_is_chosen(saved):
    path = saved(["Incoming check", *LOG[:3], "", "Matrix", LOG[0].replace("Isc", "Isc (A)"), *LOG[1:]])
    assert len(read_matrix(path)) == 6 and "table 1 (lines 3, 4)" in read_matrix(path)[0].warnings[0]
    assert [curve.warnings for curve in read_matrix(path, table=1)] == [(), ()]


MODULES = ["name,isc,voc,imp,vmp,alpha_isc,beta_voc,cells", "a,9.1,38.4,8.6,31.2,0.0004,-0.0031,60"]


def test_a_module_that_is_not_read_is_named(saved):
    (reading,) = read_datasheets(saved([*MODULES, "b 9.2 38.5 8.7 31.3 0.004 -0.12 60"]))
    assert "left out: line 3," in reading.warnings[0]


def test_a_unit_for_one_coefficient_makes_the_other_doubtful(saved):
    assert "alpha_unit=" in read_datasheets(saved(MODULES), beta_unit="1/K")[0].warnings[0]


def test_a_coefficient_of_zero_in_a_pan_file_is_not_given(saved):
    values = {"NCelS": 60, "Isc": 9.1, "Voc": 38.4, "Imp": 8.6, "Vmp": 31.2, "muISC": 4.4, "muVocSpec": 0.0}
    path = saved(["PVObject_=pvModule", *(f"  {k}={v}" for k, v in values.items()), "End of PVObject pvModule"])
    assert "Give beta_voc=VALUE" in read_datasheets(path)[0].warnings[0]
    sheet = read_datasheets(path, beta_voc="-0.25%/K", alpha_isc="0.003 A/K")[0].get()
    assert (sheet.beta_voc, sheet.alpha_isc, sheet.warnings) == (pytest.approx(-0.096), 0.003, ())
