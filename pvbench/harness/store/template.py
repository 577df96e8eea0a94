"""An empty MLflow database in the user's cache folder. Copying it saves a new store MLflow's migrations."""

import contextlib
import os
import shutil
import sqlite3
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from pvbench.harness.store.location import Location


def create_empty(draft: Location, migrate: Callable[[Location], object]) -> None:
    """Write an empty database at the draft's location. If the cache cannot be used, that only costs time."""
    assert draft.database
    template = user_cache_path("pvbench") / f"empty-mlflow-{version('mlflow')}.db"
    try:
        shutil.copyfile(template, draft.database)
        draft.renew_default_experiment()
    except (OSError, sqlite3.Error):
        draft.database.unlink(missing_ok=True)
        migrate(draft)
        with contextlib.suppress(OSError):
            _keep(draft.database, template)


def _keep(database: Path, template: Path) -> None:
    """The template appears whole or not at all."""
    template.parent.mkdir(parents=True, exist_ok=True)
    unfinished = template.with_suffix(f".{os.getpid()}")
    shutil.copyfile(database, unfinished)
    unfinished.replace(template)
