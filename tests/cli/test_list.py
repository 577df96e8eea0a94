from pathlib import Path

from helpers import ROOT


def test_every_option_is_listed_with_a_description(cli):
    sections = [section.splitlines() for section in cli("list").out.split("\n\n")]
    listed = {(heading, *line.split(maxsplit=1)) for heading, *lines in sections for line in lines}
    files = [*ROOT.glob("conf/*/*.yaml"), *ROOT.glob("experiments/*/conf/*/*.yaml")]
    papers = {("experiment:", f"{path.parent.name}/...") for path in ROOT.glob("experiments/*/protocol.yaml")}
    assert {(group, name) for group, name, _ in listed} == {(f"{f.parent.name}:", f.stem) for f in files} | papers


def test_a_papers_trials_are_listed_by_their_labels_and_then_in_full(cli):
    summary = cli("list", "experiment", "cardenas2021").out
    assert "cardenas2021/modules/MODULE/METHOD  (400 trials" in summary and len(summary.splitlines()) < 30
    names = cli("list", "experiment", "cardenas2021/modules/7").out.split()
    assert len(names) == 4 and names[0] == "cardenas2021/modules/7/Proposed"
    assert "Did you mean li2023" in cli("list", "experiment", "li2032").err
    assert cli("list", "algorithm", "li2023").status == 2


def test_one_group_with_the_users_own_options(cli):
    Path("conf/algorithm").mkdir(parents=True)
    Path("conf/algorithm/mine.yaml").write_text("# My [own] method.\n_target_: mine.Mine\n")
    heading, *lines = cli("list", "algorithm").out.splitlines()
    described = dict(line.split(maxsplit=1) for line in lines)
    assert heading == "algorithm:" and described["mine"] == "My [own] method."
    assert "lshade" in described and "single_diode" not in described


def test_an_unknown_group_is_refused(cli):
    done = cli("list", "algorithms")
    assert done.status == 2 and "Did you mean algorithm" in done.err
