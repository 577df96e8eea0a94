"""The MLflow client: quiet, offline, and with errors that a user can act on."""

import logging
import os
import shlex
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from pvbench.errors import InputError
from pvbench.harness.store.location import Location

# pvbench makes no connection that the user did not ask for.
QUIET_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "3",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}
_LIBRARIES = ("mlflow", "sqlalchemy", "alembic", "requests", "urllib3")


class StoreError(OSError):
    """The store cannot be read or written."""


def connect(location: Location, *, create: bool) -> Any:
    if create:
        with using(location):
            location.create(lambda draft: _create_empty(draft, _local_client))
    location.require_existing()
    with using(location):
        from mlflow import MlflowClient

        return _local_client(location) if location.database else MlflowClient(location.uri)


@contextmanager
def using(location: Location) -> Iterator[None]:
    """Surrounds every use of the store: MLflow is quiet meanwhile, and its errors become a ``StoreError``."""
    try:
        with _quiet():
            yield
    except StoreError:
        raise
    except Exception as error:
        library = type(error).__module__.partition(".")[0]
        if not isinstance(error, OSError | sqlite3.Error | ImportError) and library not in _LIBRARIES:
            raise
        cause = str(error).strip().partition("\n")[0].replace(location.uri.rstrip("/"), str(location))
        if getattr(error, "error_code", None) == "INVALID_PARAMETER_VALUE":
            raise StoreError(f"MLflow refused what pvbench sent to {location}: {cause}") from None
        raise StoreError(
            f"Cannot use the store at {location}: {cause.rstrip('.')}. Finished trials are kept. "
            "Check the disk space, the permissions or the server; then run the same command to continue."
        ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Only for the while, because the caller may use MLflow too."""
    added = {name: value for name, value in QUIET_ENVIRONMENT.items() if name not in os.environ}
    os.environ.update(added)
    levels = {}
    try:
        import mlflow  # noqa: F401 (it reads the environment and sets its loggers' levels on import)

        levels = {logger: logger.level for logger in map(logging.getLogger, _LIBRARIES)}
        for logger in levels:
            logger.setLevel(logging.CRITICAL)
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
        for name in added:
            os.environ.pop(name, None)


def _local_client(location: Location) -> Any:
    """Opening a new file runs MLflow's migrations."""
    from mlflow import MlflowClient, MlflowException

    try:
        client = MlflowClient(location.uri)
    except MlflowException as error:
        if "out-of-date database schema" not in str(error):
            raise
        raise InputError(
            f"Another version of MLflow wrote {location}. If that was a newer one, upgrade MLflow. "
            f"If an older, copy the file for safety and run: mlflow db upgrade {shlex.quote(location.uri)}"
        ) from None
    # MLflow keeps connections for good, and they would follow a file that is moved or replaced. It has no
    # public way to close them, so pyproject.toml bounds its version.
    with suppress(AttributeError):
        client._tracking_client.store.engine.dispose()
    return client


def _create_empty(draft: Location, migrate: Callable[[Location], object]) -> None:
    """Copy an empty database from the user's cache, which spares MLflow's migrations, or else run those."""
    assert draft.database
    template = user_cache_path("pvbench") / f"empty-mlflow-{version('mlflow')}.db"
    try:
        shutil.copyfile(template, draft.database)
        draft.renew_default_experiment()
    except (OSError, sqlite3.Error):
        draft.database.unlink(missing_ok=True)
        migrate(draft)
        with suppress(OSError):
            _keep(draft.database, template)


def _keep(database: Path, template: Path) -> None:
    """The template appears whole or not at all."""
    template.parent.mkdir(parents=True, exist_ok=True)
    unfinished = template.with_suffix(f".{os.getpid()}")
    shutil.copyfile(database, unfinished)
    unfinished.replace(template)
