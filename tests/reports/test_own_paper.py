"""A user's folder as a paper: the example, the default report, and what goes wrong."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import ROOT

from pvbench import InputError, load_dataset, load_study, reproduce
from pvbench.reproduction.folder import find_paper
from pvbench.reproduction.paper import Paper

SMALL = "title: t\nsweeps:\n  s:\n    overrides: [runs=2, budget=200]\n    axes: {method: 'algorithm=de,pso'}\n"
SERIAL = "executor=serial"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Writes a paper's files, and returns its folder, which is not the working directory."""
    monkeypatch.chdir(tmp_path)

    def write(files, name="papers/mine"):
        for file, text in ({"protocol.yaml": SMALL} | files).items():
            Path(name, file).parent.mkdir(parents=True, exist_ok=True)
            Path(name, file).write_text(text, encoding="utf-8")
        return Path(name)

    return write


def verdicts_in(report):
    return pd.read_csv(Path(report, "verdicts.csv")).set_index("item")["verdict"].to_dict()


def test_the_example(cli):
    shutil.copytree(ROOT / "examples" / "my_paper", "my_paper")
    before = sorted(Path("my_paper").iterdir())
    outcome = cli("reproduce", "./my_paper", SERIAL)
    assert outcome.status == 0, outcome.err
    assert verdicts_in("reproduction/my_paper") == {
        "Table 1, one diode, min": "reproduced",
        "Table 1, one diode, median": "reproduced",
        "Table 1, leaky, min": "reproduced",
        "Table 1, leaky, median": "differs",
    }
    assert Path("reproduction/my_paper/figures/figure-1.png").is_file()
    assert {trial.setup.model for trial in load_study("my_paper")} == {"single_diode", "leaky"}
    assert sorted(Path("my_paper").iterdir()) == before


def test_the_default_report_with_files_configs_and_code_of_the_folder(folder):
    curve = load_dataset("rtc_france")
    points = pd.DataFrame({"voltage": curve.voltage, "current": curve.current}).to_csv(index=False)
    protocol = """
title: t
data: {other: Another curve.}
anchors: {effort: &effort [runs=5, budget=20000, algorithm=lshade]}
sweeps:
  fits:
    overrides: *effort
    axes:
      source:
        0.10: [dataset=cell, "dataset.path={other}"]
        NO: [dataset=loaders.load, algorithm=tiny]
    printed: table
"""
    loader = (
        "import pandas, pvbench\ndef load():\n    t = pandas.read_csv('data/cell.csv')\n"
        "    return pvbench.Curve(t.voltage, t.current, cells=1, temperature=33)\n"
    )
    paper = folder(
        {
            "protocol.yaml": protocol,
            "data/cell.csv": points,
            "loaders.py": loader,
            "conf/dataset/cell.yaml": "name: file\npath: data/cell.csv\ncells: 1\ntemperature: 33\n",
            "conf/algorithm/tiny.yaml": "_target_: pvbench.algorithms.DE\npopulation: 30\n",
            "table.csv": "source,min,ideality\n0.10,9.860e-4,1.48\nNO,5e-4,1.9\n",
        }
    )
    here = Path.cwd()
    reproduce(paper, "out", workers=1)
    assert Path.cwd() == here
    assert verdicts_in("out/mine") == {
        "table, 0.10, min": "reproduced",
        "table, 0.10, ideality": "reproduced",
        "table, NO, min": "unattainable",
        "table, NO, ideality": "differs",
    }
    assert pd.read_csv("out/mine/tables/fits-results.csv")["runs"].tolist() == [5, 5]

    Path("supplied.csv").write_text("voltage,current\n0,1\n")  # It is relative to the caller, not to the folder.
    with pytest.raises(InputError, match=r"trial 'fits / 0\.10'.*supplied\.csv"):
        reproduce(paper, "out", data={"other": "supplied.csv"})


def test_a_folder_named_like_a_bundled_paper_keeps_apart_from_it(cli, folder):
    folder({"report.py": "def build(paper): paper.finding('Mine.')"}, "li2023")
    assert find_paper("li2023").is_bundled and "write ./li2023" in cli("reproduce", "li2023", "runs=1").err
    assert not find_paper(Path("li2023")).is_bundled
    assert cli("reproduce", "./li2023", SERIAL).status == 0
    assert [path.name for path in Path("reproduction").iterdir()] == ["own-li2023"]
    assert len(load_study("own-li2023")) == 2
    assert find_paper(folder({}, "LI2023-quick")).name == "own-LI2023-quick"


def test_a_quick_report_moves_a_full_one_aside(folder):
    script = "import pandas\ndef build(paper): paper.table('T', '', pandas.DataFrame({'quick': [paper.quick]}))"
    paper = folder({"report.py": script})
    for quick in (False, True, True):
        reproduce(paper, "out", quick=quick, workers=1)
    for place, quick in (("out/mine", True), ("out/mine/full", False)):
        assert ("reduced run" in Path(place, "report.html").read_text(encoding="utf-8")) == quick
        assert pd.read_csv(Path(place, "tables/t.csv"))["quick"].tolist() == [quick]


def test_a_script_reads_its_own_files_and_is_read_anew(folder):
    script = (
        "import helper\ndef build(paper):\n    paper.finding(open('note.txt').read() + helper.WORD + '{}')\n"
        "    paper.figure('Fig. 1', '', paper.convergence_figure('s'))\n"
    )
    for edit in ("first", "second"):
        paper = folder({"report.py": script.format(edit), "note.txt": "A ", "helper.py": "WORD = 'B '"})
        reproduce(str(paper), "out", workers=1)
        assert f"A B {edit}" in Path("out/mine/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("paper.printed('tabel')", "Did you mean table?"),
        ("paper.trial('s', 'psoo')", "Did you mean pso?"),
        ("paper.trial('s')", "Add one of: de, pso"),
        ("paper.beside('T', '', paper.printed('table'), lambda *_: True)", "needs a verdict from a rule"),
    ],
)
def test_a_script_that_raises_is_shown_its_line(folder, line, cause):
    paper = folder({"report.py": f"def build(paper):\n    {line}\n", "table.csv": "method,min\nde,1\n"})
    with pytest.raises(InputError) as raised:
        reproduce(paper, "out", workers=1)
    assert cause in str(raised.value)
    assert f'report.py", line 2, in build\n    {line}' in str(raised.value)


PRINTED = SMALL + "    printed: table\n"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"protocol.yaml": ""}, "The keys are: title"),
        ({"protocol.yaml": "title: [t\n"}, "line 1"),
        ({"protocol.yaml": "title: t\n"}, "at sweeps: This key is required"),
        ({"protocol.yaml": SMALL + "shared: &a [runs=1]\n"}, "go under anchors"),
        ({"protocol.yaml": SMALL.replace("axes", "axis")}, "at sweeps.s: Unknown key 'axis'. Did you mean axes?"),
        ({"protocol.yaml": SMALL + "  s: {}\n"}, "'s' is given twice"),
        ({"protocol.yaml": SMALL + "    quick: {budget_factor: 0}\n"}, "at sweeps.s.quick.budget_factor"),
        ({"protocol.yaml": SMALL + "    quick: {axes: {metod: seed=1}}\n"}, "Did you mean method?"),
        ({"protocol.yaml": SMALL.replace("runs=2", "runs: 2")}, "is not an override"),
        ({"protocol.yaml": SMALL.replace("runs=2", "study=x")}, "would have no effect"),
        ({"protocol.yaml": SMALL.replace("runs=2", "'seed=1,2'")}, "one of the sweep's axes"),
        ({"protocol.yaml": SMALL.replace("runs=2", "'dataset.path={a}'")}, "a line for a under data"),
        ({"protocol.yaml": SMALL.replace("pso", "psoo")}, "In the trial 's / psoo' of mine: Unknown algorithm"),
        ({"protocol.yaml": SMALL + "script: absent.py\n"}, "names the script absent.py"),
        ({"protocol.yaml": PRINTED}, "table.csv"),
        ({"protocol.yaml": PRINTED, "table.csv": "method,min\nga,1\n"}, "Unknown row 'ga'"),
        ({"protocol.yaml": PRINTED, "table.csv": "method,men\nde,1\n"}, "Did you mean mean"),
        ({"protocol.yaml": PRINTED, "table.csv": "method,min\nde,n/a\n"}, "de, min: 'n/a' is not a number"),
        ({"protocol.yaml": PRINTED, "table.csv": "method,min\nde,1,5\n"}, "Cannot read"),
        ({"protocol.yaml": PRINTED, "table.csv": "method;min\nde;1\n"}, "with commas between them"),
        ({"protocol.yaml": PRINTED, "report.py": "def build(paper): pass"}, "for the default report"),
        ({"report.py": "def draw(paper): pass"}, "needs a function build(paper)"),
        ({"report.py": "\ndef build(paper:\n"}, "report.py, line 2"),
    ],
)
def test_a_faulty_folder_is_refused_before_anything_runs(cli, folder, files, cause):
    outcome = cli("reproduce", folder(files))
    assert outcome.status == 2
    assert cause in outcome.err
    assert [path.name for path in Path.cwd().iterdir()] == ["papers"]


@pytest.mark.parametrize(
    ("paper", "cause"), [("./absent", "no folder"), (".", "has no protocol.yaml"), (3, "paper must")]
)
def test_a_missing_folder(folder, paper, cause):
    with pytest.raises(InputError, match=cause):
        reproduce(paper, "out")


def test_trials_are_experiments_inside_the_folder(cli, folder, monkeypatch):
    axes = "{a: {'-5 °C': [seed=1], '5 °C': [seed=2], '5 C': [seed=3]}}"
    monkeypatch.chdir(folder({"protocol.yaml": f"title: t\nsweeps: {{s: {{axes: {axes}}}}}"}, "my paper"))
    names = cli("list", "experiment", "my_paper/s").out.split()
    assert names == ["my_paper/s/-5_C", "my_paper/s/5_C", "my_paper/s/5_C_2"]
    configs = yaml.safe_load_all(cli("run", "-m", f"+experiment={','.join(names)}", "--cfg", "job").out)
    assert [(config["seed"], config["study"]) for config in configs] == [(n, "my paper") for n in (1, 2, 3)]


def test_the_docs_list_what_a_script_can_use():
    page = (ROOT / "docs" / "paper-scripts.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"`(\w+)[(`]", "".join(re.findall(r"^\| (`.*?) \|", page, re.MULTILINE))))
    assert documented - {"quick", "files", "symbols"} == {name for name in vars(Paper) if name[0] != "_"} - {"finish"}
