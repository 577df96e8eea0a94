import re
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest

from pvbench import Bounds, InputError, Problem, algorithms, load_dataset, run_trial, write_report
from pvbench.analysis.statistics.comparison import comparisons_of, fairness_warnings
from pvbench.results.trial import evaluations_to_reach

SIZE = {"runs": 6, "budget": 30_000}


@pytest.fixture(scope="module")
def trials():
    field = (algorithms.DE(), algorithms.PSO(), algorithms.RandomSearch())
    return [
        run_trial(Problem(dataset), optimiser, **SIZE) for dataset in ("rtc_france", "pwp201") for optimiser in field
    ]


@pytest.fixture(scope="module")
def report(trials, tmp_path_factory):
    settings = dict(mpl.rcParams)
    page = write_report(trials, tmp_path_factory.mktemp("report"))
    assert dict(mpl.rcParams) == settings
    return page


def test_runs_csv_has_a_row_a_run(report, trials):
    runs = pd.read_csv(report.with_name("runs.csv"), float_precision="round_trip")
    leading = "dataset model objective bounds algorithm seed value evaluations seconds photocurrent"
    assert list(runs.columns[:10]) == leading.split()
    assert runs["value"].tolist() == [value for trial in trials for value in trial.values]


def test_summary_csv_agrees_with_the_runs(report):
    runs, summary = (pd.read_csv(report.with_name(name)) for name in ("runs.csv", "summary.csv"))
    summary = summary.set_index(["dataset", "algorithm"])
    expected = runs.groupby(["dataset", "algorithm"])["value"].agg(["min", "median", "mean", "max", "std"])
    pd.testing.assert_frame_equal(summary.loc[expected.index, expected.columns], expected, atol=1e-15)
    assert summary.loc["rtc_france", "success_rate"][["de", "random_search"]].tolist() == [1, 0]
    assert summary.loc["rtc_france", "target"].iloc[0] == pytest.approx(9.860218779e-4, rel=1e-9)
    assert summary["target_certified"].all()


def test_the_page_is_self_contained_and_its_files_exist(report):
    html = report.read_text(encoding="utf-8")
    assert len(re.findall(r'src="data:image/png', html)) == html.count("src=") == 13
    assert "http" not in re.sub(r'base64,[^"]*', "", html)
    assert not re.search(r">\s*nan\s*<", html, re.IGNORECASE)
    links = re.findall(r'href="((?:tables|figures)/[^"]*)"', html)
    assert len(links) == 2 * (13 + 8)
    assert all((report.parent / link).stat().st_size for link in links)


def test_win_tie_loss(report):
    counts = pd.read_csv(report.parent / "tables" / "win-tie-loss.csv", index_col="against")
    assert counts.loc["random_search"].tolist() == [2, 0, 0]


def test_hitting_times_agree_with_the_convergence(trials):
    times = evaluations_to_reach(trials[0], 1e-3)
    assert (np.diag(trials[0].convergence(times)) <= 1e-3).all()
    assert (np.diag(trials[0].convergence(times - 1)) > 1e-3).all()


def test_settings_budgets_data_and_limits_stay_apart():
    def trial(optimiser=None, problem=None, budget=200):
        return run_trial(problem or Problem(), optimiser or algorithms.DE(), runs=1, budget=budget)

    comparisons = comparisons_of(
        [trial(), trial(algorithms.DE(population=20)), trial(algorithms.ABSO(), budget=300), trial()]
    )
    assert list(comparisons[0].trials) == ["de (population=50)", "de (population=20)", "abso†"]
    assert "differ in budget" in fairness_warnings(comparisons)[0]

    comparisons = comparisons_of([trial(), trial(problem=Problem(load_dataset("rtc_france", temperature=30)))])
    assert len(comparisons) == 2
    assert "differ in their data" in fairness_warnings(comparisons)[0]

    own = [Problem(bounds=Bounds(limits={"ideality": (1, most)})) for most in (1.5, 1.8)]
    labels = [comparison.problem.bounds for comparison in comparisons_of([trial(problem=problem) for problem in own])]
    assert labels == ["custom (ideality=[1.0, 1.5])", "custom (ideality=[1.0, 1.8])"]


def test_few_runs_get_a_message_and_no_nan(tmp_path):
    problem = Problem(objective="current_mae")
    single = [run_trial(problem, optimiser, runs=1, budget=500) for optimiser in (algorithms.DE(), algorithms.PSO())]
    html = write_report(single, tmp_path).read_text(encoding="utf-8")
    assert "Too few runs for a test" in html
    assert "not certified" in html
    assert not re.search(r">\s*nan\s*<", html, re.IGNORECASE)


def test_users_text_stays_text(trials, tmp_path):
    name = r"<script>$\bad{ & ../_x</script>$"
    renamed = [
        replace(t, setup=replace(t.setup, algorithm=f"_{name}{t.setup.algorithm}", dataset=name + t.setup.dataset))
        for t in trials
    ]
    html = write_report(renamed, tmp_path / "out", title=name, figures=1).read_text(encoding="utf-8")
    assert "<script>" not in html
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_an_unknown_baseline_lists_the_algorithms(trials, tmp_path):
    with pytest.raises(InputError, match="de, pso, random_search"):
        write_report(trials, tmp_path, baseline="lshade")


def test_pages_use_the_fields_names_and_csv_the_config_names(report):
    (table,) = report.parent.glob("tables/1-*-summary.csv")
    assert "random_search" in table.read_text()
    for shown in (table.with_suffix(".tex").read_text(), (report.parent / "methods.tex").read_text()):
        assert "Random search" in shown and "R.T.C. France" in shown and "random\\_search" not in shown


def test_every_citation_has_its_entry(report):
    cited = re.findall(r"\\cite\{(\w+)\}", (report.parent / "methods.tex").read_text())
    assert "storn1997" in cited
    assert re.findall(r"^@\w+\{(\w+),", (report.parent / "references.bib").read_text(), re.MULTILINE) == list(
        dict.fromkeys(cited)
    )
