import shutil
import subprocess

import pandas as pd
import pytest

from pvbench.analysis.rendering.latex import to_latex
from pvbench.analysis.rendering.tables import Table, format_cell, write_csv

HOSTILE = ["=1+1", "@SUM(A1)", "-cmd", r"\input{x} 50% a_b & $c #1 ~^", "[x] *", "<b>Ω é 光</b>"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (9.860218779e-4, "9.860e-4"),
        (53.71853, "53.72"),
        (16850.4, "16850"),
        (30, "30"),
        (float("nan"), "–"),
        (float("inf"), "∞"),
    ],
)
def test_numbers_are_rounded_for_reading(value, text):
    assert format_cell(value, 4) == text


def test_csv_keeps_every_digit_and_runs_no_formula(tmp_path):
    write_csv(pd.DataFrame({"name": [*HOSTILE[:3], "-0.088"], "value": -1 / 3}), tmp_path / "table.csv")
    read = pd.read_csv(tmp_path / "table.csv", float_precision="round_trip")
    assert read["name"].tolist() == ["'=1+1", "'@SUM(A1)", "'-cmd", "-0.088"]
    assert (read["value"] == -1 / 3).all()


def test_latex_escapes_text_and_sets_numbers():
    latex = to_latex(Table("t", "100 %", pd.DataFrame({"a_b": [r"\input{x}"], "value": [9.86e-4]})))
    assert r"\textbackslash{}input\{x\} & $9.860{\times}10^{-4}$ \\" in latex
    assert r"\caption{100 \%}" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    for name, copies in (("short", 1), ("long", 20)):
        table = Table(name, HOSTILE[3], pd.DataFrame({HOSTILE[3]: HOSTILE * copies, "x": 1e-9}))
        (tmp_path / f"{name}.tex").write_text(to_latex(table))
    preamble = r"\documentclass{article}\usepackage{array,booktabs,longtable}"
    (tmp_path / "paper.tex").write_text(preamble + r"\begin{document}\input{short}\input{long}\end{document}")
    compiled = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, capture_output=True, text=True)
    assert compiled.returncode == 0, compiled.stdout


def test_the_best_values_are_marked_and_digits_are_aligned():
    frame = pd.DataFrame({"a": [2.0, 1.00001, 1.0, 30.0], "b": [0.5, 0.004, 0.5, float("inf")], "c": [1.0] * 4})
    table = Table("t", "", frame, {"a": 3, "b": 2}, best={"a": min, "b": max, "c": min}, aligned=True)
    assert [row[:2] for row in table.cells()] == [
        ["2.00", "5.0e-1"],
        ["1.00", "4.0e-3"],
        ["1.00", "5.0e-1"],
        ["30.00", "∞"],
    ]
    assert table.best_cells() == {(1, 0), (2, 0), (0, 1), (2, 1)}
    assert to_latex(table).count(r"\fontseries{b}") == 4


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_a_wide_table_is_split_to_fit_the_page(tmp_path):
    columns = {
        "algorithm": ["DE with adaptive limits", "L-SHADE"],
        "reason": "Some words that need several lines. " * 4,
    }
    columns |= {f"expected evaluations {k}": [-9.8602187e-10 * k, 1e-4] for k in range(1, 12)}
    frame = pd.DataFrame(columns)
    latex = to_latex(Table("t", "", frame, dict.fromkeys(frame, 7), best=dict.fromkeys(frame.columns[2:], min)))
    assert latex.count(r"{\times}") == 22
    preamble = r"\documentclass{article}\usepackage{array,booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + latex + r"\end{document}")
    compiled = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, capture_output=True, text=True)
    assert compiled.returncode == 0 and "Overfull" not in compiled.stdout, compiled.stdout
