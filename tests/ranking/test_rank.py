"""`pvbench rank`, from the command to its files."""

from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT
from sweeps import stored

from pvbench.harness.execution.targets import shipped_problems
from pvbench.ranking import ladder, regenerate, shipped
from pvbench.ranking.field import bundled_rivals

FIELD = len(bundled_rivals())
OWN = """
from pvbench.algorithms import DE

class Twin(DE):
    pass

class Picky(DE):
    def minimize(self, search, rng):
        assert search.dimension < 9, "too many"
        super().minimize(search, rng)
"""


def table(name, folder="ranking"):
    return pd.read_csv(Path(folder, f"{name}.csv"))


def test_without_an_argument_it_shows_the_field_and_runs_nothing(cli, tmp_path):
    done = cli("rank")
    ranking, problems = table("ranking"), table("problems")
    assert (
        done.status == 0 and f"{ranking['algorithm'][0]} ranks 1 of {FIELD} on 48 problems" in done.out.splitlines()[0]
    )
    assert [path.name for path in tmp_path.iterdir()] == ["ranking"]
    assert list(ranking.columns[:5]) == ["algorithm", "rank", "score", "score_low", "score_high"]
    assert list(problems.columns[:5]) == ["problem", "dataset", "measured", "best_value", "lower_bound"]
    assert (
        ranking["score"].is_monotonic_decreasing
        and ranking["score"].between(ranking["score_low"], ranking["score_high"]).all()
    )
    means = table("scores").groupby("algorithm")["score"].mean()
    assert ranking.set_index("algorithm")["score"].to_dict() == pytest.approx(means.to_dict())
    assert "random_search" in done.out.partition("It beats")[2].partition("Its rank")[0]

    page = (ROOT / "docs/benchmarks/field.md").read_text(encoding="utf-8")
    for row in ranking.itertuples():
        assert f"| {row.rank} | `{row.algorithm}`{'†' * row.approximation} | {row.score:.3f} |" in page


def test_a_newcomer_runs_alone_and_scores_as_a_regenerated_rival_does(cli, tmp_path):
    Path("twins.py").write_text(OWN)
    done = cli("rank", "twins.Twin", "twins.Picky", "de", "--quick", "runs=3", "executor=serial", "--out", "out")
    assert done.status == 1 and "reduced" in done.err and done.out.startswith("Twin ranks ")
    assert {trial.setup.algorithm for trial in stored(study="rank")} == {"Twin", "Picky"}
    ranking, problems = table("ranking", "out").set_index("algorithm"), table("problems", "out")
    assert len(ranking) == FIELD + 2 and len(problems) == 12 and problems["model"].nunique() == 3

    scores = table("scores", "out").pivot(index="problem", columns="algorithm", values="score")
    regenerate.main(Path("field"), ["de"])
    rows = pd.Index(shipped_problems()["problem"]).get_indexer(scores.index)
    times = shipped.read_whole_records(Path("field"))["de"].times[rows, :3]
    assert scores["Twin"].tolist() == pytest.approx(ladder.areas(times, 20_000).mean(axis=(1, 2)), rel=1e-12)
    failed = problems.query("model == 'triple_diode'")["problem"].tolist()
    assert (scores.loc[failed, "Picky"] == 0).all() and scores.drop(failed)["Picky"].equals(scores.drop(failed)["Twin"])
    listed = f"Picky failed on {len(failed)} problems, where it counts as reaching no target: {', '.join(failed)}."
    assert listed in done.err and "too many" in done.err and listed in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("budget=300", "have budget=20000, and this ranking has budget=300"),
        ("seed=1", "have seed=0, and this ranking has seed=1"),
        ("bounds.coordinates=unit", "do not cover 12 of these 12 problems"),
    ],
)
def test_a_changed_benchmark_is_never_compared_with_the_shipped_results(change, reason):
    from pvbench.ranking.entries import bundled_composer, compose_benchmark
    from pvbench.ranking.shipped import why_not_comparable

    assert reason in why_not_comparable(compose_benchmark(bundled_composer(), ["suite=standard", change], quick=True))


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
