"""Writes the sweeps of ``fixtures/store-afc54cd.tar.xz`` with the pvbench that Python imports. It needs GNU Octave.

python CHECKOUT/tests/released/write_store.py ARCHIVE
"""

import contextlib
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

from pvbench.cli.main import main

OWN = """
import numpy as np

class Sampler:
    def __init__(self, members=10):
        self.members = members

    def minimize(self, search, rng):
        search.note(members=self.members)
        while True:
            search.evaluate(rng.uniform(search.lower, search.upper, (self.members, search.dimension)))

def power_mean(measured, fitted, power=1.0):
    return np.mean(np.abs(measured - fitted) ** power) ** (1 / power)
"""
SUITE = "overrides: [budget=600, runs=2]\nproblems: {cell: [], module: [dataset=pwp201]}\n"
COMMANDS = (
    "rank own.Sampler suite=two --rivals de,random_search",
    "run algorithm=matlab algorithm.path=GWO.m runs=2 budget=600 study=matlab",
    "run -m objective=own.power_mean objective.power=1.0,2.0 runs=2 budget=600 study=own",
)

if __name__ == "__main__":
    archive = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("conf/suite").mkdir(parents=True)
        Path("conf/suite/two.yaml").write_text(SUITE)
        Path("own.py").write_text(OWN)
        shutil.copytree(Path(__file__).parents[1] / "adapters/programs", ".", dirs_exist_ok=True)
        for command in COMMANDS:
            assert main(command.split()) == 0
        with tarfile.open(archive, "w:xz") as packed:
            for name in ("mlflow.db", "mlartifacts", "conf", "own.py", "ranking/ranking.csv"):
                packed.add(name)
