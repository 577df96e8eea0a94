"""The version and the commit that a paper cites."""

import runpy
import shutil
import subprocess
import tomllib
from dataclasses import replace

import yaml
from helpers import ROOT

import pvbench
from pvbench.algorithms import DE
from pvbench.commit import commit


def test_the_citation_has_the_version_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == project["version"]


def test_the_commit_is_that_of_the_checkout_or_of_the_build(tmp_path):
    def git(*words):
        command = ["git", "-C", tmp_path, "-c", "user.name=a", "-c", "user.email=a@example.org", *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    (tmp_path / "pvbench").mkdir()
    (tmp_path / "setup.py").write_text("")
    found = runpy.run_path(shutil.copy(ROOT / "pvbench" / "commit.py", tmp_path / "pvbench"))["commit"]
    assert found() == ""
    for words in (["init"], ["add", "."], ["commit", "-m", "first"], ["tag", "-a", "v1", "-m", "v1"]):
        git(*words)
    assert found() == git("rev-parse", "HEAD")[:10]
    (tmp_path / "setup.py").write_text("edited")
    assert found().endswith("-dirty")
    (tmp_path / "pvbench" / "COMMIT").write_text("0123456789")
    assert found() == "0123456789"


def test_trials_and_the_methods_paragraph_give_the_commit(tmp_path):
    trial = pvbench.run_trial(pvbench.Problem(), DE(), runs=1, budget=100)
    assert trial.versions.get("commit", "")[:10] == commit()[:10]
    pvbench.write_report([replace(trial, versions={**trial.versions, "commit": "0123456789"})], tmp_path, figures=0)
    assert "(commit 0123456789)" in (tmp_path / "methods.tex").read_text(encoding="utf-8")
