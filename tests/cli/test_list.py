from pathlib import Path

from helpers import ROOT


def test_every_option_is_listed_with_a_description(cli):
    sections = [section.splitlines() for section in cli("list").out.split("\n\n")]
    listed = {(heading, *line.split(maxsplit=1)) for heading, *lines in sections for line in lines}
    files = {(f"{path.parent.name}:", path.stem) for path in ROOT.glob("conf/*/*.yaml")}
    assert {(group, name) for group, name, _ in listed} == files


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
