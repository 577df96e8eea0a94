import pandas as pd
import pytest
from analysis.made_up import trial
from matplotlib.figure import Figure

from pvbench import write_report
from pvbench.analysis.rendering.folders import study_folder
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table

TRIALS = [trial("de", [1, 2], dataset=name) for name in ("cell", "module")]


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_each_study_gets_a_folder_of_its_own_on_any_file_system(tmp_path):
    studies = ["日本", "中文", "unnamed", "a/b", "a b", "a-b", "First", "first", "FIRST", "..", ".", "", "nul"]
    studies += ["x" * 300, "x" * 301, "光" * 300, study_folder(tmp_path, "a/b").name]
    folders = {}
    for study in studies:
        folders[study] = study_folder(tmp_path, study)
        folders[study].mkdir()
    assert len({path.name.casefold() for path in tmp_path.iterdir()}) == len(studies)
    assert [study for study in studies if folders[study].name == study] == ["unnamed", "a-b", "First"]
    assert folders["日本"].name.startswith("日本--")
    assert {study: study_folder(tmp_path, study) for study in studies} == folders
    folders["First"].rmdir()
    assert study_folder(tmp_path, "first") == folders["first"]


@pytest.mark.parametrize("recorded", [True, False], ids=["recorded", "only linked from the page"])
def test_a_folder_holds_only_the_current_report_and_the_users_files(tmp_path, recorded):
    out, own = tmp_path / "out", {"notes.txt", "tables/mine.csv", "tables/2-mine-summary.tex"}
    write_report(TRIALS, out, figures=0)
    if not recorded:
        (out / ".report-files").unlink()
    for name in own:
        (out / name).write_text("mine")
    for folder in (out, tmp_path / "fresh"):
        write_report(TRIALS[1:], folder, figures=0)
    assert files(out) == files(tmp_path / "fresh") | own


def test_an_edited_file_is_kept(tmp_path):
    write_report(TRIALS, tmp_path, figures=0)
    edited = next(tmp_path.glob("tables/2-*.tex"))
    edited.write_text("mine")
    write_report(TRIALS[:1], tmp_path, figures=0)
    assert list(tmp_path.glob("tables/2-*")) == [edited]


def test_the_files_of_an_interrupted_report_are_removed(tmp_path):
    Page(tmp_path, "never saved").figure("plot", "", Figure((1, 1)))
    Page(tmp_path, "empty").save()
    assert {path.name for path in tmp_path.iterdir()} == {"report.html", ".report-files"}


def test_nothing_outside_the_folder_is_removed(tmp_path):
    write_report(TRIALS, tmp_path / "out", figures=0)
    (tmp_path / "runs.csv").write_bytes((tmp_path / "out/runs.csv").read_bytes())
    record = tmp_path / "out/.report-files"
    record.write_text(record.read_text().replace("  runs.csv", "  ../runs.csv"))
    Page(tmp_path / "out", "empty").save()
    assert (tmp_path / "runs.csv").exists()


def test_files_of_one_page_never_share_a_name(tmp_path):
    page = Page(tmp_path, "twins")
    for number, name in enumerate(("table", "Table", "table")):
        page.table(Table(name, "", pd.DataFrame({"x": [number]})))
    html = page.save().read_text(encoding="utf-8")
    for number, name in enumerate(("table", "Table-2", "table-3")):
        assert f"tables/{name}.csv" in html
        assert pd.read_csv(tmp_path / f"tables/{name}.csv")["x"].item() == number


def test_problems_whose_names_have_no_ascii_keep_their_own_tables(tmp_path):
    write_report(
        [trial("de", [value], dataset=name) for value, name in enumerate(("日本", "中文"))], tmp_path, figures=0
    )
    assert [pd.read_csv(file)["min"].item() for file in sorted(tmp_path.glob("tables/*summary.csv"))] == [0, 1]


@pytest.mark.parametrize("name", ["references.bib", "methods.tex", "runs.csv", "report.html", "tables/friedman.tex"])
@pytest.mark.parametrize("was_ours", [False, True], ids=["the user's", "edited"])
def test_no_file_of_the_users_is_written_over(tmp_path, caplog, name, was_ours):
    origins = {"algorithm": "pvbench.algorithms.DE"}
    trials = [trial(each, [1, 2], dataset=data, origins=origins) for each in ("de", "pso") for data in "ab"]
    if was_ours:
        write_report(trials, tmp_path, figures=0)
    file = tmp_path / name
    file.parent.mkdir(exist_ok=True)
    file.write_text("mine")
    for _ in range(2):
        write_report(trials, tmp_path, figures=0)
    assert file.read_text() == "mine" and f"{file} is not as pvbench wrote it" in caplog.text
    assert file.with_stem(f"{file.stem}-2").is_file() and not file.with_stem(f"{file.stem}-3").exists()
