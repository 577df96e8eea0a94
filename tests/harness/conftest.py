import shutil
import sys
from pathlib import Path
from uuid import uuid4

import pytest

from pvbench.harness.store.location import Location
from pvbench.harness.store.tracking import connect


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    database = tmp_path_factory.mktemp("empty") / "mlflow.db"
    connect(Location.of(database), create=True)
    return database


@pytest.fixture
def run(cli, empty_database):
    """`pvbench run`, where an empty database spares it the seconds of MLflow's migrations."""
    shutil.copy(empty_database, "mlflow.db")
    return lambda *words: cli("run", *words)


@pytest.fixture
def module(tmp_path):
    """Writes a user's module and returns its name, a new one because this process remembers its imports."""
    names = []

    def write(source):
        names.append(f"own_{uuid4().hex[:8]}")
        Path(tmp_path, f"{names[-1]}.py").write_text(source)
        return names[-1]

    yield write
    for name in names:
        sys.modules.pop(name, None)
