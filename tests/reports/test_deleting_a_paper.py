"""pvbench and the other papers work without any one paper."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest
from helpers import ROOT

from pvbench.options import bundled_papers

# One process serves all cases, since importing the libraries takes far longer than importing pvbench.
WITHOUT_EACH_PAPER = """
import importlib, sys
from pathlib import Path

package = Path(sys.argv[1])
for deleted in sys.argv[2:]:
    parts = {package / "experiments" / deleted: Path("folder"), package / "reports" / deleted: Path("script")}
    for part, aside in parts.items():
        part.rename(aside.absolute())
    for module in [name for name in sys.modules if name.partition(".")[0] == "pvbench"]:
        del sys.modules[module]
    importlib.invalidate_caches()

    from pvbench.cli.main import main
    from pvbench.options import GROUPS, load_option, option_files
    from pvbench.reproduction.folder import bundled_paper_folders
    from pvbench.reproduction.script import Script
    from pvbench.reproduction.sweeps import trial_overrides

    assert main(["list"]) == main(["run", "--cfg", "job"]) == 0
    assert main(["reproduce", deleted]) == 2
    others = bundled_paper_folders()
    assert {paper.name for paper in others} == set(sys.argv[2:]) - {deleted}
    for paper in others:
        Script(paper, paper.script)
        used = {override for overrides in trial_overrides(paper).values() for override in overrides}
        for group, _, option in (override.partition("=") for override in used):
            if group in GROUPS and "." in option:
                importlib.import_module(option.rpartition(".")[0])
            elif group in GROUPS:
                load_option(group, option)
    for part, aside in parts.items():
        aside.rename(part)
"""


def test_deleting_any_one_paper_leaves_the_rest_working(tmp_path):
    package = tmp_path / "site" / "pvbench"
    shutil.copytree(ROOT / "pvbench", package)
    for name in ("conf", "experiments", "reports"):
        shutil.copytree(ROOT / name, package / name)
    # With -S the environment lends its libraries, but not the editable checkout.
    path = os.pathsep.join((str(package.parent), sysconfig.get_path("purelib")))
    command = [sys.executable, "-S", "-c", WITHOUT_EACH_PAPER, package, *bundled_papers()]
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "1"}
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("paper", bundled_papers())
def test_a_script_uses_no_other_papers_code(paper):
    """Also inside functions and through the released names, which neither loading nor import-linter would show."""
    text = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "reports" / paper).glob("*.py"))
    doors = re.findall(r"experiments\.(\w+)\.\w+ import (\w+)", (ROOT / "pvbench" / "__init__.pyi").read_text())
    used = {owner for owner, name in doors if name in text} | {name for name in bundled_papers() if name in text}
    assert used <= {paper}
