"""`pvbench rank`, from the command to its files."""

from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT
from sweeps import stored

from pvbench.options import ready_algorithms
from pvbench.ranking import regenerate, shipped
from pvbench.ranking.entries import bundled_composer, compose_benchmark
from pvbench.ranking.results_file import read_results

BUNDLED = len(ready_algorithms())
OWN = """
from pvbench.algorithms import DE

class Twin(DE):
    pass

class Picky(DE):
    def minimize(self, search, rng):
        assert search.dimension < 9, "too many"
        super().minimize(search, rng)

class Curious(DE):
    def minimize(self, search, rng):
        search.errors(search.upper)
        super().minimize(search, rng)
"""


def table(name, folder="ranking"):
    return pd.read_csv(Path(folder, f"{name}.csv"))


def test_without_an_argument_it_shows_the_reference_ranking_and_runs_nothing(cli, tmp_path):
    done = cli("rank")
    ranking, problems = table("ranking"), table("problems")
    by_cost = ranking.query("track == 'cost'")
    first = f"{by_cost['algorithm'].iloc[0]} ranks 1 of {len(by_cost)} in the cost track"
    assert done.status == 0 and done.out.startswith(first) and "Ordinary least squares" in done.out
    assert [path.name for path in tmp_path.iterdir()] == ["ranking"]
    assert list(ranking.columns[:5]) == ["algorithm", "rank", "score", "score_low", "score_high"]
    assert list(problems.columns[:5]) == ["problem", "dataset", "measured", "best_value", "lower_bound"]
    assert ranking["score"].round(12).is_monotonic_decreasing and ranking["score"].equals(ranking["final_score"])
    assert ranking["score"].round(12).between(ranking["score_low"].round(12), ranking["score_high"].round(12)).all()
    assert ranking["track_rank"].between(ranking["rank_low"], ranking["rank_high"]).all()
    assert ranking["anytime_score"].isna().equals(ranking["track"] == "model")
    means = table("scores").groupby("algorithm")["score"].mean()
    assert ranking.set_index("algorithm")["score"].to_dict() == pytest.approx(means.to_dict())
    assert "random_search" in done.out.partition("It beats")[2].partition("Its rank")[0]
    assert "three diodes" not in Path("ranking/tables/parameter-errors.csv").read_text()

    page = (ROOT / "docs/benchmarks/ranking.md").read_text(encoding="utf-8")
    for row in ranking.itertuples():
        assert f"| {row.track_rank} | `{row.algorithm}`{'†' * row.approximation} | {row.score:.3f} |" in page

    full = Path("ranking/ranking.csv").read_bytes()
    assert cli("rank", "--quick", "--rivals", "de").status == 0
    assert Path("ranking/ranking.csv").read_bytes() == full and len(table("problems", "ranking/quick")) == 24


def test_version_1_keeps_its_scores_and_says_that_it_is_superseded(cli):
    done = cli("rank", "suite=standard_v1", "--rivals", "cma_es,pattern_search,lshade")
    assert "is superseded" in done.err and "Ordinary least squares" in done.out and not Path("mlflow.db").exists()
    ranking = table("ranking")
    assert ranking["score"].round(3).tolist() == [0.227, 0.112, 0.082]
    assert ranking["score"].equals(ranking["anytime_score"])


def test_a_newcomer_runs_alone_in_the_track_that_it_used_and_scores_as_its_twin_among_the_rivals(cli):
    Path("twins.py").write_text(OWN)
    words = "--quick", "executor=serial", "--out", "out"
    done = cli("rank", "twins.Twin", "twins.Picky", "twins.Curious", "de", *words)
    assert done.status == 1 and "reduced" in done.err and done.out.startswith("Twin ranks ")
    assert {trial.setup.algorithm for trial in stored(study="rank")} == {"Twin", "Picky", "Curious"}
    ranking, problems = table("ranking", "out").set_index("algorithm"), table("problems", "out")
    assert len(ranking) == BUNDLED + 3 and ranking.loc[["Twin", "Curious"], "track"].tolist() == ["cost", "errors"]

    scores = table("scores", "out").pivot(index="problem", columns="algorithm", values="score")
    assert (
        scores["Twin"].equals(scores["de"])
        and ranking.loc["Twin", "anytime_score"] == ranking.loc["de", "anytime_score"]
    )
    failed = problems.query("model == 'triple_diode'")["problem"].tolist()
    assert (scores.loc[failed, "Picky"] == 0).all() and scores.drop(failed)["Picky"].equals(scores.drop(failed)["Twin"])
    listed = f"Picky failed on {len(failed)} problems, where it counts as reaching no target: {', '.join(failed)}."
    assert listed in done.err and "too many" in done.err and listed in Path("out/report.html").read_text()
    assert "only this setting" in done.out
    again = cli("rank", "twins.Twin", "algorithm.mutation=0.5", "--rivals", "de", "study=other", *words)
    assert "2 settings or versions" in " ".join(again.out.split())


@pytest.mark.parametrize("name", ["rcr_ijade", "levenberg_marquardt"])
def test_the_shipped_runs_repeat_to_the_last_digit(tmp_path, name):
    def runs(results):
        return [run.model_dump(exclude={"seconds"}) for each in results.problems for run in each.runs]

    regenerate.main(tmp_path, [name])
    assert runs(read_results(tmp_path / f"{name}.json.gz")) == runs(shipped.shipped_results()[name])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("budget=300", "have budget=50000, and this ranking has budget=300"),
        ("seed=1", "have seed=0, and this ranking has seed=1"),
        ("bounds.coordinates=unit", "do not cover 24 of these 24 problems"),
    ],
)
def test_a_changed_benchmark_is_never_compared_with_the_shipped_results(change, reason):
    assert reason in shipped.why_not_comparable(compose_benchmark(bundled_composer(), [change], quick=True))


def test_local_methods_restart_in_a_ranking_unless_told_not_to(cli):
    Path("conf/suite").mkdir(parents=True)
    Path("conf/suite/one.yaml").write_text("overrides: [budget=1500, runs=1]\nproblems: {a: []}")
    cli("rank", "quasi_newton", "algorithm.restarts=false", "suite=one", "--rivals", "quasi_newton")
    assert set(table("ranking")["algorithm"]) == {"quasi_newton", "quasi_newton (restarts=False)"}
    spent = {trial.setup.settings["restarts"]: trial.runs["evaluations"][0] for trial in stored(study="rank")}
    assert spent[True] == 1500 > spent[False]


def test_on_a_users_suite_the_rivals_run_too(cli):
    Path("conf/suite").mkdir(parents=True)
    Path("conf/suite/two.yaml").write_text("overrides: [budget=900, runs=2]\nproblems: {a: [], b: [dataset=pwp201]}")
    done = cli("rank", "de", "algorithm.population=10,50", "suite=two", "--rivals", "de,random_search")
    assert done.status == 0 and "So the rivals are run here too" in done.err and "only 2 devices" in done.err
    assert set(table("ranking")["algorithm"]) == {"de", "de (population=10)", "random_search"}
    assert len(stored(study="rank")) == 6
    assert table("problems")["best_value"].tolist() == pytest.approx([9.860218779e-4, 2.425074868e-3])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nowhere.Own", "There is no module nowhere"),
        ("lshad", "Did you mean lshade"),
        ("algorithm.population=5", "Name the optimiser"),
        ("--rivals dee", "Unknown rival 'dee'"),
        ("budget=1,2", "several values"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, words, message):
    done = cli("rank", "suite=classic", *words.split())
    assert done.status == 2 and message in done.err and not list(tmp_path.iterdir())


def test_an_experiment_brings_its_suite_and_its_optimiser_and_a_label_shows_its_settings(cli):
    for group, text in {
        "suite": "overrides: [budget=900, runs=2]\nproblems: {a: [], b: [dataset=pwp201]}",
        "experiment": "# @package _global_\ndefaults: [override /suite: own, override /algorithm: de]\n"
        "algorithm: {mutation: 0.05}\nbudget: 300",
    }.items():
        Path("conf", group).mkdir(parents=True)
        Path("conf", group, "own.yaml").write_text(text)
    assert cli("rank", "+experiment=own", "--rivals", "pso").out.startswith("de (mutation=0.05) ranks")
    assert set(table("ranking")["algorithm"]) == {"de (mutation=0.05)", "pso"} and len(table("problems")) == 2
    assert {trial.setup.budget for trial in stored(study="rank")} == {300}
    assert "DE (mutation=0.05)" in Path("ranking/tables/ranking.tex").read_text()
