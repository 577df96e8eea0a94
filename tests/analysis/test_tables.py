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
    assert r"\textbackslash{}input\{x\} & $9.860\times10^{-4}$ \\" in latex
    assert r"\caption{100 \%}" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    for name, copies in (("short", 1), ("long", 20)):
        write_table(Table(name, HOSTILE[3], pd.DataFrame({HOSTILE[3]: HOSTILE * copies, "x": 1e-9})), tmp_path)
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}"
    (tmp_path / "paper.tex").write_text(preamble + r"\begin{document}\input{short}\input{long}\end{document}")
    compiled = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, capture_output=True, text=True)
    assert compiled.returncode == 0, compiled.stdout
