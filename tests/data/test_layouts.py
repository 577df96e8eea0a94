"""Curves that are not in plain columns, and the checks of a curve against what its file states."""

import io
import json

import numpy as np
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pvlib.pvsystem import i_from_v, v_from_i
from scipy.io import savemat

from pvbench import InputError, load_dataset, read_curves
from pvbench.data.reader.decode import nested, source


def made_up(count=2, points=24, cells=36, sign=1):
    """Curves from pvlib at the same voltages, which end at the first one's Voc."""
    circuits = [(5.0 + k, 1e-9, 0.006 * cells, 9.0 * cells, 0.028 * cells) for k in range(count)]
    voltage = np.linspace(0, v_from_i(0, *circuits[0]), points).round(5)
    return voltage.tolist(), [(sign * i_from_v(voltage, *circuit)).round(5).tolist() for circuit in circuits]


def table(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def columns(*lists):
    return list(zip(*lists, strict=True))


def mat(compressed=True, **variables):
    buffer = io.BytesIO()
    savemat(buffer, variables, do_compression=compressed)
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(buffer)
    return buffer.getvalue()


def milli(values):
    return [1000 * value for value in values]


def in_cells(v, currents, write, s):
    return table([["id", "voltage", "current"], *([k, write(v), write(i)] for k, i in enumerate(currents))], s)


# Each takes the voltages, the currents of each curve, and a separator.
LAYOUTS = {
    "labelled rows": lambda v, c, s: table([row for i in c for row in (["U", *v], ["I", *i], ["P", *v], [])], s),
    "current row first": lambda v, c, s: table([r for i in c for r in (["I (mA)", *milli(i)], ["V (V)", *v])], s),
    "named rows with units": lambda v, c, s: table(
        [
            row
            for k, i in enumerate(c)
            for row in ([f"m{k}", "Voltage", "V", *v], [f"m{k}", "Current", "mA", *milli(i)])
        ],
        s,
    ),
    "one voltage row": lambda v, c, s: table([["Voltage", *v], *([f"I_{k}", *i] for k, i in enumerate(c))], s),
    "voltage heading": lambda v, c, s: table([["time", "G", *v], *([f"t{k}", 900, *i] for k, i in enumerate(c))], s),
    "numbered columns": lambda v, c, s: table(
        [["id", *(f"{x}{k}" for x in "VI" for k in range(len(v)))], *(["m", *v, *i] for i in c)], s
    ),
    "JSON with one voltage": lambda v, c, s: json.dumps({"voltage": v, "curves": [{"current": i} for i in c]}),
    "bare rows": lambda v, c, s: table([[len(c), len(v)], *(row for i in c for row in ([1.5, 2.5, 800], v, i))], s),
    "bare rows, one of voltages": lambda v, c, s: table([v, *c], s),
    "Python lists": lambda v, c, s: in_cells(v, c, lambda x: f'"{x}"', s),
    "NumPy arrays": lambda v, c, s: in_cells(v, c, lambda x: f'"{np.array(x)}"', s),
    "spaced lists": lambda v, c, s: in_cells(v, c, lambda x: " ".join(map(str, x)), s),
    "digitiser": lambda v, c, s: table([["X", "Y"] * len(c), *columns(*(x for i in c for x in (v, i)))], s),
    "JSON curves": lambda v, c, s: json.dumps({"curves": [{"V": v, "I": i} for i in c]}),
    "JSON by name": lambda v, c, s: json.dumps({f"m{k}": {"data": {"V": v, "I": i}} for k, i in enumerate(c)}),
    "JSON lines": lambda v, c, s: "\n".join(json.dumps({"v": v, "i": milli(i), "current_unit": "mA"}) for i in c),
    "JSON points": lambda v, c, s: json.dumps([{"points": [{"v": a, "i": b} for a, b in columns(v, i)]} for i in c]),
    "JSON pairs": lambda v, c, s: json.dumps([{"iv": columns(v, i)} for i in c]),
    "JSON units": lambda v, c, s: json.dumps([{"V": v, "I": {"unit": "mA", "values": milli(i)}} for i in c]),
    "MATLAB rows": lambda v, c, s: mat(V=[v] * len(c), I=c),
    "MATLAB columns": lambda v, c, s: mat(compressed=False, V=v, I=np.transpose(c)),
    "MATLAB structures": lambda v, c, s: mat(curves=[{"V": v, "I": i} for i in c]),
    "xls": lambda v, c, s: xls([["V", *(f"I_{k}" for k in range(len(c)))], *columns(v, *c)]),
}
V, (FIRST, SECOND) = made_up()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read_content(content, **options):
        path = tmp_path_factory.getbasetemp() / "layout.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_curves(path, **options)

    return read_content


def assert_are(readings, voltage, currents):
    assert len(readings) == len(currents)
    for reading, current in zip(readings, currents, strict=True):
        np.testing.assert_allclose(reading.get().voltage, voltage, atol=1e-9)
        np.testing.assert_allclose(reading.get().current, current, atol=1e-9)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=5)
@given(
    count=st.integers(1, 6),
    points=st.integers(12, 40),
    cells=st.sampled_from([1, 36, 72]),
    sign=st.sampled_from([1, -1]),
    separator=st.sampled_from(",;\t"),
)
def test_each_layout_gives_its_curves(read, layout, count, points, cells, sign, separator):
    readings = read(LAYOUTS[layout](*made_up(count, points, cells, sign), separator))
    assert_are(readings, *made_up(count, points, cells))
    assert [reading.warnings for reading in readings] == [()] * count


@settings(max_examples=150)
@given(
    st.sampled_from(list(LAYOUTS)),
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 30), st.text('01.,;\n" -[]{}:VI', max_size=5)), max_size=4),
)
def test_a_damaged_layout_is_read_or_refused_but_never_crashes(read, layout, edits):
    content = LAYOUTS[layout](V, [FIRST, SECOND], ",")
    if isinstance(content, bytes):
        content = content[: len(content) - sum(start for start, _, _ in edits)]
    else:
        for start, length, replacement in edits:
            content = content[:start] + replacement + content[start + length :]
    try:
        readings = read(content)
    except InputError as error:
        assert str(error).startswith("layout.dat: ")
    else:
        assert readings and all((reading.data is None) != (reading.error is None) for reading in readings)


ONE_CURVE = {
    "count line": table([[len(V), 2], *columns(V, FIRST)], " "),
    "SI suffixes": table([["V", "I"], *([v, f"{1000 * i:.2f}m"] for v, i in columns(V, FIRST))], "\t"),
    "magnitudes": table([["V", "|I| (A)", "I", "log I"], *columns(V, np.abs(FIRST), FIRST, V)], "\t"),
    "SCAPS": table([["v(V)", "j_gen(mA/cm2)", "jtot(mA/cm2)"], *columns(V, [9] * len(V), milli(FIRST))], "\t"),
    "Gamry": table(
        [["", "Pt", "T", "Vf", "Im", "Vu", "Temp"], ["", "#", "s", "V vs. Ref.", "A", "V", "deg C"]]
        + [["", k, k / 9, v, i, 0, 1500] for k, (v, i) in enumerate(columns(V, FIRST))],
        "\t",
    ),
    "a unit row after #": table([["n", "U", "I"], ["#", "V", "mA"], *columns(range(len(V)), V, milli(FIRST))]),
    "pandas' JSON": json.dumps({"V": dict(enumerate(V)), "I": dict(enumerate(FIRST))}),
    "JSON above a table": '{"sample": 7}\nV,I\n' + table(columns(V, FIRST)),
    "lists under a row of units": f'voltage,current\nV,mA\n"{V}","{milli(FIRST)}"\n',
    "MATLAB matrix": mat(data=columns(V, FIRST)),
}


@pytest.mark.parametrize("form", ONE_CURVE)
def test_what_instruments_add_is_no_curve_and_no_point(read, form):
    assert_are(read(ONE_CURVE[form]), V, [FIRST])


def test_a_wide_table_with_numbers_for_headings_stays_in_columns(read):
    voltage, currents = made_up(count=12)
    assert_are(read(table([["V", *range(100, 1300, 100)], *columns(voltage, *currents)])), voltage, currents)


def test_many_numbered_pairs_stay_in_columns(read):
    voltage, currents = made_up(count=12)
    headings = [f"{letter}{k}" for k in range(12) for letter in "VI"]
    rows = columns(*(each for current in currents for each in (voltage, current)))
    assert_are(read(table([headings, *rows])), voltage, currents)


def test_a_curve_under_an_unknown_heading_is_not_lost_quietly(read):
    text = table([["V", "A", "B"], *columns(V, FIRST, SECOND)])
    assert "have the shape of a curve" in read(text)[0].warnings[0]
    assert_are(read(text, current_column="B"), V, [SECOND])


def test_labels_above_the_columns_give_names_and_conditions(read, tmp_path):
    rows = [["new 25 °C", "", "old 800 W/m2", ""], ["V", "I", "V", "I"], *columns(V, FIRST, V, SECOND)]
    new, old = read(table(rows))
    assert (new.label, new.data.temperature, new.data.irradiance) == ("new 25 °C", 25, None)
    assert (old.label, old.data.temperature, old.data.irradiance) == ("old 800 W/m2", None, 800)
    (tmp_path / "two.csv").write_text(table(rows), encoding="utf-8")
    assert load_dataset("file", path=tmp_path / "two.csv", curve=2).irradiance == 800


WIDE = table([["V", "I_a", "I_b"], *columns(V, FIRST, SECOND)])
FOR_EACH = {
    "a row": "Temperature (C),20,40\n" + WIDE,
    "a list": "Temperature: [20, 40]\n" + WIDE,
    "a table": "run,Temperature\na,20\nb,40\n\n" + WIDE,
    "headings": table([["V", "20 °C", "40 °C"], *columns(V, FIRST, SECOND)]),
    "rows": table([row for t, i in ((20, FIRST), (40, SECOND)) for row in (["T", *[t] * 24], ["V", *V], ["I", *i])]),
    "names of rows": table([["V", *V], ["20 °C", *FIRST], ["40 °C", *SECOND]]),
    "blocks": "".join(f"T = {t} C\nV,I\n" + table(columns(V, i)) for t, i in ((20, FIRST), (40, SECOND))),
    "blocks of rows": "".join(f"T = {t} C\n" + table([["V", *V], ["I", *i]]) for t, i in ((20, FIRST), (40, SECOND))),
    "JSON": json.dumps([{"V": V, "I": i, "T": t, "ambient": {"T": 9}} for t, i in ((20, FIRST), (40, SECOND))]),
    "MATLAB": mat(V=V, I=[FIRST, SECOND], T=[20, 40]),
}


@pytest.mark.parametrize("form", FOR_EACH)
def test_each_curve_gets_its_own_conditions(read, form):
    readings = read(FOR_EACH[form])
    assert_are(readings, V, [FIRST, SECOND])
    assert [reading.data.temperature for reading in readings] == [20, 40]


@pytest.mark.parametrize("top", ["V,I_a (mA),I_b\n", "Isc (mA): 5000\nV,x1,x2\n"])
def test_columns_share_their_unit(read, top):
    assert_are(read(top + table(columns(V, milli(FIRST), milli(SECOND)))), V, [FIRST, SECOND])


@pytest.mark.parametrize(
    ("line", "used", "is_warned"),
    [
        ("Temperature: 76", 76, False),
        ("Temperature: 85", 85, True),
        ("Temperature: 91", None, True),
        ("Temperature: 200", None, True),
        ("Temperature: 150 K", -123.15, False),
        ("Ambient, temperature: 21", None, False),
        ("Roof, temperature: 21", 21, False),
    ],
)
def test_a_temperature_that_may_be_another_is_not_used_quietly(read, line, used, is_warned):
    text = f"{line}\nV,I\n" + table(columns(V, FIRST))
    (reading,) = read(text)
    assert (reading.data.temperature, bool(reading.warnings)) == (used, is_warned)
    assert not is_warned or read(text, temperature=used or -80)[0].warnings == ()


@pytest.mark.parametrize(
    ("key", "value"),
    [("Isc (mA)", 1000 * FIRST[0]), ("Voc", V[-1]), ("Pmax (W)", max(np.multiply(V, FIRST))), ("Jsc (A/cm2)", 0.05)],
)
@pytest.mark.parametrize("factor", [0.9, 0.97, 1.03, 1.1, 100])
def test_stated_key_points_are_checked(read, key, value, factor):
    (reading,) = read(f"Area: 100 cm2\n{key}: {value * factor}\nV (V),I (A)\n" + table(columns(V, FIRST)))
    assert any("The file states" in warning for warning in reading.warnings) == (abs(factor - 1) > 0.05)


def test_a_dead_cell_is_refused(read):
    voltage = np.linspace(-1, 1, 81)
    assert "dead" in read(table([["V", "I"], *columns(voltage, 0.1 * (0.12 - voltage))]))[0].error


def test_the_power_quadrant_keeps_one_point_beyond_each_end(read):
    text = table([["V", "I"], [-9, 5.2], [-4, 5.1], *columns(V[1:-1], FIRST[1:-1]), [23, -1], [24, -4]])
    assert read(text, power_quadrant=True)[0].data.voltage.tolist() == [-4, *V[1:-1], 23]


REFUSED = {
    "nested deeper": "[" * (nested.MOST_DEPTH + 2) + "]" * (nested.MOST_DEPTH + 2),
    "deeper than the limit": "[" * 100_000,
    "not valid JSON": '{"V": [1, 2',
    "version 7.3": b"MATLAB 7.3 MAT-file, Platform" + bytes(200),
    "shortened with": f'V,I\n"{V}","[5.0 4.9 4.8 ... 0.1]"\n',
    "a current for each voltage": f'V,I\n"{V}","{FIRST[1:]}"\n',
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_their_cause(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_the_limits_hold_for_the_other_formats(read, monkeypatch):
    monkeypatch.setattr(source, "MOST_UNPACKED_BYTES", 10**6)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(mat(V=np.zeros(200_000)))
    monkeypatch.setattr(source, "MOST_TABLE_CELLS", 60)
    for layout in ("xls", "JSON curves", "MATLAB rows", "Python lists", "bare rows, one of voltages"):
        with pytest.raises(InputError, match="60 cells"):
            read(LAYOUTS[layout](V, [FIRST, SECOND], ","))
