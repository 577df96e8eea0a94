"""Records the git commit in a built package. Everything else is in pyproject.toml."""

import runpy
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithCommit(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            module = runpy.run_path(str(Path("pvbench", "commit.py").resolve()))
            Path(self.build_lib, "pvbench", module["RECORD"]).write_text(module["commit"](), encoding="utf-8")


setup(cmdclass={"build_py": BuildWithCommit})
