"""A reduced run of each paper, through the command."""

import re
from pathlib import Path

import pandas as pd
import pytest

from pvbench import IdealityCorrection, load_dataset, reproduce, run_trial, translate_li
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table
from pvbench.data.reconstructed import sampled
from pvbench.experiments.li2023 import data as lis_data
from pvbench.options import bundled_papers
from pvbench.reproduction.folder import find_paper
from pvbench.reproduction.protocol import load_protocol

# The numbers of the tables and the figures that each report must have.
CONTENTS = {
    "chellaswamy2016": (range(1, 11), [*range(6, 17), 18, 19]),
    "li2023": ([1, 3, 4, 5, 6], range(4, 20)),
    "barth2016": (range(1, 6), [4, 5]),
    "cardenas2021": (range(1, 4), [*range(3, 8), *range(10, 18)]),
    "bastidas2017": (range(2, 6), range(3, 14)),
}
PAPERS = list(CONTENTS)  # in the order of `reproduce all`
VERDICTS = {
    "chellaswamy2016": {
        "Table 1, DET, rmse": "unattainable",
        "Table 3, DET, rmse": "unattainable",
        "Table 5, DET, rmse": "unattainable",
        "Table 10, module, DET, min": "unattainable",
        "Table 1, HSA, rmse": "not_comparable",
        "Rescored Table 1, DET, rmse": "differs",
        "Table 9, KC200GT, case 2, series, 500 930 700, 27.5, peaks": "reproduced",
        "Table 9, SM55, case 1, parallel, 960 140 140, 29, peaks": "differs",
    },
    "li2023": {"Table 3, AHA, rmse": "not_comparable", "Table 6, 589, 42, rmse": "not_comparable"},
    "barth2016": {"Table 3, two diodes, CS, mean": "not_comparable"},
    "cardenas2021": {"Table 1, lower, resistance_series": "differs", "Table 3, Jadli, pmp_stc": "reproduced"},
    "bastidas2017": {
        "Table 2, BP585, imp": "differs",
        "Section 3.4, STC, resistance_shunt": "reproduced",
        "Table 2, BP585, voc": "reproduced",
        "Section 4.1, final cost, mean": "differs",
    },
}


def check_report(folder, paper):
    html = re.sub(r'base64,[^"]*', "", (folder / "report.html").read_text(encoding="utf-8"))
    assert "reduced run" in html
    assert "Left out" in html
    assert not re.search(r"\bnan\b", html, re.IGNORECASE)
    for kind, numbers in zip(("Table", "Fig."), CONTENTS[paper], strict=True):
        assert set(map(int, re.findall(rf"(?:caption|summary)>{kind} (\d+)", html))) == set(numbers)
    assert len(pd.read_csv(folder / "claims.csv")) >= 4
    verdicts = pd.read_csv(folder / "verdicts.csv")
    assert list(verdicts.columns) == ["item", "published", "reproduced", "verdict", "reason", "difference", "size"]
    assert verdicts["item"].is_unique
    assert verdicts["reason"].notna().all()
    assert verdicts.set_index("item")["verdict"][list(VERDICTS[paper])].to_dict() == VERDICTS[paper]


@pytest.mark.slow
def test_all_papers_and_their_index(cli):
    outcome = cli("reproduce", "all", "--quick", "--out", "out")
    assert outcome.status == 0, outcome.err
    index = Path("out/index.html").read_text(encoding="utf-8")
    for paper in PAPERS:
        check_report(Path("out", paper), paper)
        assert f'href="{paper}/report.html"' in index

    check_lis_printed_model_against_the_measured_matrix(Path("out/li2023"))

    before = Path("out/barth2016/verdicts.csv").read_text()
    Path("out/li2023/verdicts.csv").unlink()
    assert "62 of 62 trials were already stored" in cli("reproduce", "barth2016", "--quick", "--out", "out").err
    assert Path("out/barth2016/verdicts.csv").read_text() == before
    counts = pd.read_csv("out/tables/verdict-counts.csv")
    assert counts["paper"].tolist() == [paper for paper in PAPERS if paper != "li2023"]
    assert "reduced runs" in Path("out/index.html").read_text(encoding="utf-8")


def bp350u_table(**options):
    curves = load_dataset("bp350u", temperature="all", **options).curves
    return pd.concat(
        pd.DataFrame({"curve": number, "temperature": c.temperature, "voltage": c.voltage, "current": c.current})
        for number, c in enumerate(curves)
    )


@pytest.mark.slow
def test_a_users_data_replaces_the_reconstruction(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bp350u_table().to_csv("fit.csv", index=False)
    bp350u_table(check_points=True).to_csv("check.csv", index=False)
    verdicts = reproduce("barth2016", "out", quick=True, data={"bp350u": "fit.csv", "bp350u_check": "check.csv"})
    assert {"reproduced", "differs"} <= set(verdicts["verdict"])
    assert set(pd.read_csv("out/barth2016/claims.csv")["basis"]) == {"the paper's data"}
    assert "reconstructed" not in Path("out/barth2016/report.html").read_text(encoding="utf-8")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["check.csv", "fit.csv", "out"]


@pytest.mark.slow
def test_lis_model_is_moved_to_the_supplied_curves_own_conditions(tmp_path, monkeypatch):
    plan = load_protocol(find_paper("li2023"), quick=True).plans["comparison", "AHA", "equal iterations"]
    best = run_trial(plan.problem, plan.optimiser, runs=plan.runs, budget=plan.budget).best
    reference = plan.problem.circuits(best)[0].connected(series=36)
    origin = {"cells": 36, "alpha_isc": 2.5e-3, "reference_irradiance": 1012.7, "reference_temperature": 24.9}
    printed = pd.concat(pd.read_csv(bundled_papers()["li2023"] / f"table{n}.csv", comment="#") for n in (4, 5, 6))
    curves = []
    for number, (irradiance, temperature, _) in enumerate(printed.itertuples(index=False)):
        at = {"irradiance": irradiance + 35, "temperature": temperature}
        curve = sampled(translate_li(reference, **at, **origin, correction=IdealityCorrection()), 30, "", at)
        curves.append(pd.DataFrame({"curve": number, **at, "voltage": curve.voltage, "current": curve.current}))
    pd.concat(curves).to_csv(tmp_path / "curves.csv", index=False)
    files = dict.fromkeys(("xsi12922_conditions", "conditions"), tmp_path / "curves.csv")
    earlier = Page(tmp_path / "li2023", "An earlier report")
    earlier.table(Table("earlier", "", printed))
    earlier.save()
    reads, read_curves = [], lis_data.read_curves
    monkeypatch.setattr(lis_data, "read_curves", lambda path, **own: reads.append(path) or read_curves(path, **own))
    verdicts = reproduce("li2023", tmp_path, quick=True, data=files)
    assert len(reads) == 1
    assert not list(tmp_path.rglob("earlier.*"))
    assert verdicts[verdicts["item"].str.match("Table [456]")]["reproduced"].tolist() == pytest.approx(
        [0] * 11, abs=1e-9
    )
    assert len(pd.read_csv(tmp_path / "li2023" / "tables" / "held-out-test.csv")) == 4


def check_lis_printed_model_against_the_measured_matrix(folder):
    verdicts = pd.read_csv(folder / "verdicts.csv")
    assert verdicts[verdicts["item"].str.match("Table [456]")]["reproduced"].isna().all()
    errors = pd.read_csv(folder / "tables" / "xsi12922.csv").iloc[:4, -2:]
    # Recomputed independently: Pmp and then Voc, as printed and scaled to STC, without and with the correction.
    assert errors.to_numpy().ravel() == pytest.approx([8.33, 5.25, 4.90, 1.65, 2.52, 0.94, 1.57, 1.68], abs=0.1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["smith2020"], "barth2016, bastidas2017, cardenas2021, chellaswamy2016, li2023"),
        (["barth2016", "--data", "bp350u=cold.csv"], "lacks the column 'temperature'"),
        (["barth2016", "--data", "bp350u_check=cold.csv"], "lacks the column 'temperature'"),
        (["li2023", "--data", "conditions=cold.csv"], "lacks the column 'irradiance'"),
        (["barth2016", "--data", "bp350u=absent.csv"], "no file absent.csv"),
        (["barth2016", "--data", "cold.csv"], "NAME=FILE"),
        (["bastidas2017", "--data", "a=cold.csv"], "nothing to replace"),
        (["barth2016", "runs=3"], "only the executor"),
    ],
)
def test_bad_input_stores_nothing(cli, tmp_path, words, cause):
    bp350u_table().drop(columns="temperature").to_csv("cold.csv", index=False)
    outcome = cli("reproduce", *words)
    assert outcome.status == 2
    assert cause in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["cold.csv"]
