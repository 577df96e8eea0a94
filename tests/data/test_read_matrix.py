"""Matrices of key points, in the layouts that laboratories use."""

import openpyxl
import pytest

from pvbench import InputError, load_dataset, read_matrix
from pvbench.data.reader.matrices import find_matrix

# Isc, Voc, Imp and Vmp by irradiance and temperature. One corner was not measured.
MATRIX = {
    (200, 25): (1.02, 20.4, 0.94, 17.1),
    (200, 50): (1.03, 18.5, 0.93, 15.2),
    (1000, 25): (5.1, 22.1, 4.7, 17.6),
    (1000, 50): (5.2, 20.2, 4.6, 15.7),
    (1000, 75): (5.3, 18.3, 4.5, 13.8),
}
TITLES, IRRADIANCES, TEMPERATURES = ("Isc (A)", "Voc (V)", "Imp (A)", "Vmp (V)"), (200, 1000), (25, 50, 75)


def grid(k, corner="", *, across="{}", down="{}", gap=""):
    rows = [[down.format(g), *(MATRIX.get((g, t), [gap] * 4)[k] for t in TEMPERATURES)] for g in IRRADIANCES]
    return [[corner, *map(across.format, TEMPERATURES)], *rows]


def titled(**options):
    return [row for k, title in enumerate(TITLES) for row in ([title], *grid(k, **options), [])]


ROWS = [["G (W/m2)", "T (C)", *TITLES], *([*condition, *values] for condition, values in MATRIX.items())]
LAYOUTS = {
    "rows": ROWS,
    "titles above": titled(corner="G \\ T", gap="NA"),
    "units in cells": titled(across="T = {} °C", down="{} W/m²", gap="-"),
    "before another grid": [*titled(), ["Efficiency (%)"], *grid(0)],
    "titles in corners": [row for k, title in enumerate(TITLES) for row in grid(k, title)],
    "transposed": [row for k, title in enumerate(TITLES) for row in zip(*grid(k, title), strict=True)],
    "side by side": [[cell for k in range(4) for cell in (*grid(k, TITLES[k])[r], "")] for r in range(3)],
}


def written(folder, rows, separator=","):
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    (folder / "matrix.csv").write_text(text.replace(".", ",") if separator == ";" else text, encoding="utf-8")
    return folder / "matrix.csv"


def values(curves):
    return {(c.irradiance, c.temperature): (c.current[0], c.voltage[2], c.current[1], c.voltage[1]) for c in curves}


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_matrix(layout, separator, tmp_path):
    curves = read_matrix(written(tmp_path, [["Cells in series: 36"], [], *LAYOUTS[layout]], separator))
    assert values(curves) == MATRIX
    assert {curve.cells for curve in curves} == {36}


def test_a_workbook_may_have_a_sheet_for_each_key_point(tmp_path):
    book = openpyxl.Workbook()
    for k, title in enumerate(TITLES):
        sheet = book.create_sheet(title)
        for row in grid(k):
            sheet.append([float(cell) if cell else None for cell in row])
    book.save(tmp_path / "matrix.xlsx")
    assert values(read_matrix(tmp_path / "matrix.xlsx")) == MATRIX


def test_the_units_of_a_grid_are_converted(tmp_path):
    rows = []
    for title, low, high in (("Isc (mA)", 1000, 5000), ("Voc", 20, 22), ("Imp (mA)", 900, 4500), ("Vmp", 17, 18)):
        rows += [[title], ["G (kW/m2) \\ T (K)", 298.15, 323.15], [0.2, low, low], [1, high, high]]
    assert values(read_matrix(written(tmp_path, rows)))[1000, 50] == (5, 22, 4.5, 18)


def test_one_module_of_several_is_chosen_by_name(tmp_path):
    path = written(tmp_path, [["module", *ROWS[0]], *([name, *row] for name in "AB" for row in ROWS[1:])])
    with pytest.raises(InputError, match="2 different modules: A, B"):
        read_matrix(path)
    assert len(read_matrix(path, curve="B")) == len(MATRIX)


def test_a_matrix_is_a_dataset(tmp_path):
    assert values(load_dataset("file", path=written(tmp_path, titled()), curve="all", cells=36).curves) == MATRIX


def test_key_points_above_a_curve_are_no_matrix(tmp_path):
    points = [[v, 5 - v / 10] for v in range(8)]
    assert find_matrix(written(tmp_path, [*ROWS[:2], [], ["Voltage (V)", "Current (A)"], *points])) == []


def test_key_points_beside_curves_in_cells_are_no_matrix(tmp_path):
    lists = ['"[0, 5, 10, 15, 18, 20]"', '"[1, 0.99, 0.98, 0.95, 0.7, 0]"']
    assert find_matrix(written(tmp_path, [[*ROWS[0], "voltage", "current"], *(row + lists for row in ROWS[1:])])) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (titled()[:15], "no grid of vmp"),
        ([["" if cell == "1000" else cell for cell in row] for row in titled()], "Line 4 does not start with"),
        (titled() * 2, "two grids of isc"),
        ([["" if cell == 15.7 else cell for cell in row] for row in titled()], "At 1000 W/m², 50 °C there is no vmp"),
        ([["oops" if cell == 15.7 else cell for cell in row] for row in titled()], "Line 19: 'oops' is not a number"),
        ([[25.7 if cell == 15.7 else cell for cell in row] for row in titled()], "must be below Voc"),
        ([["a", "b"], [1, 2]], "holds no matrix"),
    ],
)
def test_a_faulty_matrix_is_refused_with_its_cause(rows, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_matrix(written(tmp_path, rows))
