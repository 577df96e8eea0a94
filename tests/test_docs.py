"""The docs' examples run, their links lead somewhere, and their references are complete."""

import re
import shlex
import subprocess
import sys

import pytest
from helpers import ROOT

import pvbench
from pvbench.cli.main import _parsers, _with_negative_values_joined
from pvbench.options import option_files

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_python_examples_run(page, tmp_path):
    (tmp_path / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    ran = subprocess.run([sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


def commands():
    for page in PAGES:
        for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
            if line.startswith("pvbench "):
                yield shlex.split(line.partition(" > ")[0], comments=True)[1:]


@pytest.mark.parametrize("words", list(commands()), ids=" ".join)
def test_commands_are_understood(words, cli):
    _parsers()[1][words[0]].parse_intermixed_args(_with_negative_values_joined(words[1:]))
    needs_own_files = re.search(r"\.path=|algorithm=\S*(\.|jaya)|=mine\.|=tuning|--claims", " ".join(words))
    # Those that do are run from their page in tests/harness.
    if words[0] in ("run", "certify") and not needs_own_files:
        outcome = cli(*words, *(["--dry-run"] if words[0] == "run" else []))
        assert outcome.status == 0, outcome.err


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_api_page_lists_exactly_the_public_names():
    table = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").partition("## ")[0].partition("|---|")[2]
    assert set(re.findall(r"`(\w+)`", table)) - {"ValueError"} == set(pvbench.__all__)
    assert all(getattr(pvbench, public).__doc__ for public in pvbench.__all__)


@pytest.mark.parametrize("group", ["model", "dataset", "objective", "bounds", "executor", "algorithm"])
def test_every_option_is_documented(group):
    page = (ROOT / "docs" / ("optimisers.md" if group == "algorithm" else "configs.md")).read_text(encoding="utf-8")
    assert [option for option in option_files(group) if f"`{option}`" not in page] == []
