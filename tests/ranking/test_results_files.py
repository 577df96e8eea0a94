"""Results that travel: written, checked on arrival, exported, and ranked from Python."""

import gzip
import json
import math
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT

import pvbench
from pvbench import InputError, algorithms
from pvbench.ranking.entries import bundled_composer, compose_benchmark
from pvbench.ranking.imports import label_imports, read_imports
from pvbench.ranking.results_file import MOST_BYTES, read_results


class Own(algorithms.DE):
    pass


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    out = tmp_path_factory.mktemp("made")
    newcomers = [Own(population=20), algorithms.DE(population=20)]
    return out, pvbench.rank(newcomers, quick=True, rivals=["pso"], out=out, ioh=True, workers=1)


@pytest.fixture(scope="module")
def benchmark():
    return compose_benchmark(bundled_composer(), [], quick=True)


def content_of(made, name="Own"):
    return json.loads(gzip.decompress(next((made[0] / "results").glob(f"{name}*")).read_bytes()))


def saved(content, path):
    Path(path).write_bytes(gzip.compress(json.dumps(content).encode()))
    return Path(path)


def test_python_gives_the_commands_table_and_shows_it(made):
    out, ranking = made
    pd.testing.assert_frame_equal(ranking.table, pd.read_csv(out / "ranking.csv"))
    assert set(ranking.table["algorithm"]) == {"Own", "de (population=20)", "pso"}
    assert str(ranking).startswith("Own ranks 1 of 3") and "<table" in ranking._repr_html_()


def test_without_a_study_or_a_folder_it_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pvbench.rank("de", quick=True, overrides=["algorithm.mutation=0.5"], rivals=["de"]).table
    assert set(table["algorithm"]) == {"de", "de (mutation=0.5)"} and not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="Give an instance"):
        pvbench.rank([Own], quick=True)


def test_imports_score_as_they_did_at_home_and_a_bad_one_stops_no_other(made, cli):
    shutil.copytree(made[0] / "results", "ranking/results")
    files = sorted(Path("ranking/results").iterdir())
    Path("cut.json.gz").write_bytes(files[0].read_bytes()[:500])
    done = cli("rank", "--quick", "--rivals", "pso", "--with", *files, files[0], "cut.json.gz")
    assert done.status == 2 and "cut.json.gz is refused. It is damaged" in done.err
    table, home = pd.read_csv("ranking/ranking.csv"), made[1].table
    assert table["algorithm"].tolist() == ["Own [imported]", "de (population=20) [imported]", "pso"]
    columns = ["score", "anytime_score", "seconds", "track_rank"]
    assert table[columns].to_numpy() == pytest.approx(home[columns].to_numpy()) and table["imported"].sum() == 2
    page = Path("ranking/report.html").read_text()
    assert all(text in page for text in ("agree to the last digit", "not a bundled optimiser", "really spent"))
    assert all(file.is_file() for file in files) and not Path("mlflow.db").exists()


def first_run(content):
    return content["problems"][0]["runs"][0]


def unsolved_run(content):
    return next(run for each in content["problems"] for run in each["runs"] if run["hitting_times"][-1] is None)


def easier_targets(content):
    """Consistent in itself: every run reaches every target, measured from its own value."""
    for each in content["problems"]:
        each["best_value"] = each["runs"][0]["value"]
        each["runs"][0]["hitting_times"] = [1] * 17


FORGERIES = {
    "Upgrade pvbench": lambda content: content.update(format=2, problems="anything"),
    "for the suite": lambda content: content.update(suite="classic, version 1"),
    "another draw": lambda content: content.update(seed=1),
    "another budget": lambda content: content.update(budget=10**6),
    "targets are not": lambda content: content["gaps"].__setitem__(-1, 1e-3),
    "lacks 1 of these 24": lambda content: content["problems"].pop(),
    "different numbers of runs": lambda content: content["problems"][0]["runs"].append(first_run(content)),
    "its parameters give": lambda content: first_run(content).update(value=first_run(content)["value"] * (1 + 1e-6)),
    "below the proven bound": lambda content: first_run(content).update(value=9.3e-4),
    "outside its limits": lambda content: first_run(content)["parameters"].update(ideality=5.0),
    "parameters are not those": lambda content: first_run(content)["parameters"].pop("ideality"),
    "with a budget of": lambda content: first_run(content).update(evaluations=50_001),
    "claims to reach": lambda content: unsolved_run(content).update(hitting_times=[5] * 17),
    "out of order": lambda content: first_run(content)["hitting_times"].reverse(),
    "not from 1 to": lambda content: first_run(content).update(evaluations=2),
    "In problems.0.runs.0.value": lambda content: first_run(content).update(value=math.nan),
    "In track": lambda content: content.update(track="best"),
    "In name": lambda content: content.pop("name"),
}


@pytest.mark.parametrize("cause", FORGERIES)
def test_a_file_that_does_not_hold_up_is_refused_with_the_cause(made, benchmark, tmp_path, cause):
    content = content_of(made)
    assert read_imports([saved(content, tmp_path / "honest")], benchmark)[1] == []
    FORGERIES[cause](content)
    imports, (refusal,) = read_imports([saved(content, tmp_path / "forged")], benchmark)
    assert not imports and cause in refusal


def test_targets_that_are_measured_from_another_best_value_are_refused(made, tmp_path):
    easier_targets(content := content_of(made))
    ranking = pvbench.rank(quick=True, rivals=["pso"], imports=[saved(content, tmp_path / "easy")])
    assert "another best value" in ranking.refused[0] and len(ranking.table) == 1


def test_only_a_replay_catches_hitting_times_that_were_halved(made, benchmark, tmp_path):
    def outcome(name, **changes):
        content = content_of(made, name) | changes
        for run in (each["runs"][0] for each in content["problems"]):
            run["hitting_times"] = [count and (count + 1) // 2 for count in run["hitting_times"]]
            run["evaluations"] //= 2 if run["hitting_times"][-1] else 1
            run["evaluations"] += run["evaluations"] < 50_000
        imports, refusals = read_imports([saved(content, tmp_path / "quick")], benchmark)
        return refusals[0] if refusals else imports[0].replay

    assert "no run could be repeated" in outcome("Own")
    assert "is refused" in outcome("de") and "does not repeat" in outcome("de")
    assert outcome("de", code_hash="other").startswith("A run of it does not repeat")
    assert "is in the cost track" in outcome("de", track="errors")


def test_a_file_is_data_and_its_names_stay_text(made, benchmark, cli):
    Path("planted.py").write_text("open('ran', 'w')")
    name = "=<script>$\\input{x}_\x1b[2J"
    file = saved(
        content_of(made) | {"name": name, "origin": "planted.Own", "settings": {"_target_": "planted.Own"}}, "f"
    )
    done = cli("rank", "--quick", "--rivals", "pso", "--with", file, "--ioh")
    assert done.status == 0 and "\x1b[2J" not in done.out and not Path("ran").exists()
    assert "<script>" not in Path("ranking/report.html").read_text()
    assert r"\input{x}" not in Path("ranking/tables/ranking.tex").read_text()
    assert pd.read_csv("ranking/ranking.csv")["algorithm"][0].startswith("'=")

    twins = [saved(content_of(made) | {"versions": {"pvbench": number}}, number) for number in "12"]
    assert list(label_imports(read_imports(twins, benchmark)[0], benchmark)) == ["Own [imported]", "Own [imported 2]"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b" " * (MOST_BYTES + 1), 1), "more than 20 MB"),
        (gzip.compress(b"[" * 100_000), "not a results file"),
        (b"algorithm,score\n", "not a results file"),
        (b"", "not a results file"),
        ((ROOT / "pvbench/results/standard_v1/de.json.gz").read_bytes(), "In format"),
    ],
    ids=["huge", "deep", "a table", "empty", "of version 1"],
)
def test_what_is_no_results_file_is_refused(tmp_path, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_results(tmp_path / "file")


def test_a_file_of_format_1_is_read_and_replayed_even_if_it_was_unpacked(tmp_path):
    """The shipped files are frozen, so they are this format's fixtures."""
    text = gzip.decompress((ROOT / "pvbench/results/standard_v2/lshade.json.gz").read_bytes()).decode()
    (tmp_path / "lshade.json").write_text(json.dumps(json.loads(text), indent=1), encoding="utf-8-sig")
    (only,), refusals = read_imports([tmp_path / "lshade.json"], compose_benchmark(bundled_composer(), []))
    assert not refusals and "agree to the last digit" in only.replay


def test_a_new_results_file_takes_the_place_of_no_other(made, cli):
    shutil.copytree(made[0] / "results", "ranking/results")
    Path("ranking/results/de.json.gz").write_text("mine")
    for _ in range(2):
        assert "de-2.json.gz" in cli("rank", "de", "--quick", "--rivals", "pso").err
    assert (
        Path("ranking/results/de.json.gz").read_text() == "mine" and len(list(Path("ranking/results").iterdir())) == 4
    )


def test_iohinspector_finds_every_run_and_the_same_hitting_times(made):
    iohinspector = pytest.importorskip("iohinspector")
    manager = iohinspector.DataManager()
    manager.add_folder(str(made[0] / "ioh"))
    overview = manager.overview.to_pandas().set_index("data_id")
    assert overview.groupby("algorithm_name").size().to_dict() == {"Own": 24, "de (population=20)": 24, "pso": 24}
    rows = manager.load(monotonic=True).to_pandas()
    numbers = pd.read_csv(made[0] / "ioh/problems.csv", index_col="problem")
    shipped = json.loads(gzip.decompress((ROOT / "pvbench/results/standard_v2/pso.json.gz").read_bytes()))
    for label, content in {"Own": content_of(made), "pso": shipped}.items():
        for problem in (each for each in content["problems"] if each["problem"] in numbers.index):
            function, instance = numbers.loc[problem["problem"], ["function_id", "instance"]]
            chosen = overview.query(
                f"algorithm_name == '{label}' and function_id == {function} and instance == {instance}"
            )
            own, (run,) = rows[rows["data_id"] == chosen.index.item()], problem["runs"]
            assert chosen["best_y"].item() == pytest.approx(run["value"] / problem["best_value"] - 1)
            assert own["raw_y"].min() == chosen["best_y"].item() and chosen["evals"].item() == run["evaluations"]
            first = [own["evaluations"][own["raw_y"] <= gap + 1e-7].min() for gap in content["gaps"]]
            assert [None if pd.isna(count) else count for count in first] == run["hitting_times"]
