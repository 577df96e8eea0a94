"""The MLflow client: quiet, offline, and with errors that a user can act on."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from sqlite3 import Error as SQLiteError
from typing import Any

from pvbench.harness.location import Location

# MLflow reads these on import. pvbench makes no connection that the user did not ask for.
QUIET_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "3",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


class StoreError(OSError):
    """The store cannot be read or written."""


def connect(location: Location, *, create: bool) -> Any:
    if create:
        with store_errors(location):
            location.create(_initialise)
    location.require_existing()
    with store_errors(location):
        return _client(location.uri)


@contextmanager
def store_errors(location: Location) -> Iterator[None]:
    try:
        yield
    except StoreError:
        raise
    except Exception as error:
        library = type(error).__module__.partition(".")[0]
        if not isinstance(error, OSError | SQLiteError) and library not in (
            "mlflow",
            "sqlalchemy",
            "alembic",
        ):
            raise
        cause = str(error).strip().partition("\n")[0]
        raise StoreError(
            f"Cannot use the store at {location}: {cause}. Finished trials are kept. "
            "Check the disk space, the permissions or the server; the same command then goes on."
        ) from None


def _client(uri: str) -> Any:
    for name, value in QUIET_ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    from mlflow import MlflowClient

    for library in ("mlflow", "alembic"):
        logging.getLogger(library).setLevel(logging.ERROR)
    return MlflowClient(uri)


def _initialise(uri: str) -> None:
    # Opening runs MLflow's migrations. Its connections must close before the file can be moved.
    _client(uri)._tracking_client.store.engine.dispose()
