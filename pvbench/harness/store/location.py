"""Where the store is, and the care that a local one needs: safe creation, locking and moving."""

import contextlib
import http.client
import os
import re
import sqlite3
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from filelock import FileLock
from sqlalchemy import URL, exc, make_url

from pvbench.errors import InputError

FORMAT_TAG = "pvbench.format"

_ANSWER_TIMEOUT_S = 5


@dataclass(frozen=True)
class Location:
    """A tracking URI. A local store is a SQLite file, ``database``, and the folder ``mlartifacts`` beside it."""

    uri: str
    database: Path | None = None

    @classmethod
    def of(cls, store: str | os.PathLike[str] | None = None) -> Self:
        """The given URI or SQLite file, else ``MLFLOW_TRACKING_URI``, else ``mlflow.db`` here."""
        uri = str(store or os.environ.get("MLFLOW_TRACKING_URI") or "mlflow.db")
        if "://" not in uri and uri.endswith(".db"):
            return cls._local(Path(uri), {})
        if re.match(r"sqlite(\+\w+)?:", uri):
            return cls._local(*_read_sqlite_uri(uri))
        if uri.startswith("file:") or ("://" not in uri and not uri.startswith("databricks")):
            raise InputError(
                f"The tracking URI '{uri}' is a folder, which MLflow no longer takes as a store. "
                "Use sqlite:///PATH/mlflow.db or a server's http:// address."
            )
        return cls(uri)

    @classmethod
    def _local(cls, file: Path, options: Mapping[str, Any]) -> Self:
        database = file.expanduser().resolve()
        return cls(URL.create("sqlite", database=database.as_posix(), query=options).render_as_string(), database)

    def __str__(self) -> str:
        """For messages: without the password that a URI may hold."""
        scheme, separator, rest = self.uri.partition("://")
        return str(self.database or scheme + separator + rest.rpartition("@")[2])

    @property
    def artifacts(self) -> Path | None:
        return self.database.with_name("mlartifacts") if self.database else None

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    def lock(self) -> contextlib.AbstractContextManager[Any]:
        """Held while a local store is written. The system releases it if the process dies."""
        if self.artifacts is None:
            return contextlib.nullcontext()
        self.artifacts.mkdir(parents=True, exist_ok=True)
        return FileLock(self.artifacts / ".lock")

    def require_existing(self) -> None:
        """Fail at once where MLflow would create an empty store, or retry for minutes."""
        if self.database and not self.database.is_file():
            raise InputError(f"There is no store at {self}. Run `pvbench run` here, or set MLFLOW_TRACKING_URI.")
        self.require_answer()

    def require_answer(self) -> None:
        """Fail at once if the store is on a server that cannot be reached."""
        if not self.is_server:
            return
        try:
            urllib.request.urlopen(f"{str(self).rstrip('/')}/health", timeout=_ANSWER_TIMEOUT_S).close()
        except (OSError, ValueError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            # A server that asks for a login or shows a private certificate does answer. MLflow deals with those.
            if not isinstance(error, urllib.error.HTTPError) and not isinstance(reason, ssl.SSLError):
                raise InputError(
                    f"The tracking server at {self} does not answer ({reason}). "
                    "Start it, or correct MLFLOW_TRACKING_URI."
                ) from None

    def create(self, initialise: Callable[[Self], None]) -> None:
        """Create a missing local store. It appears whole or not at all, whoever else tries or dies."""
        if self.database is None or self.artifacts is None or self.database.exists():
            return
        with self.lock():
            if self.database.exists():
                return
            for leftover in self.artifacts.glob(".new-*"):
                leftover.unlink()
            draft = self.artifacts / f".new-{os.getpid()}.db"
            initialise(self._local(draft, {}))
            draft.replace(self.database)

    def adopt_artifacts(self) -> None:
        """Point pvbench's studies at the folder beside the database, after both were moved or copied.

        MLflow records absolute paths and has no call to change them, so a copy would write into the original's
        folder.
        """
        if self.database is None or self.artifacts is None:
            return
        studies = "SELECT experiment_id, artifact_location FROM experiments NATURAL JOIN experiment_tags WHERE key = ?"
        with self.lock(), self._tables() as database:
            for study, recorded in database.execute(studies, (FORMAT_TAG,)).fetchall():
                here = (self.artifacts / recorded.rpartition("/")[2]).as_uri()
                if recorded != here and recorded.rpartition("/")[0].endswith("/mlartifacts"):
                    database.execute(
                        "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?", (here, study)
                    )
                    database.execute(
                        "UPDATE runs SET artifact_uri = ? || '/' || run_uuid || '/artifacts' WHERE experiment_id = ?",
                        (here, study),
                    )

    def renew_default_experiment(self) -> None:
        """Make a copy of an empty database what MLflow would have created here and now."""
        change = "UPDATE experiments SET artifact_location = ?, creation_time = ?, last_update_time = ?"
        now = int(time.time() * 1000)
        with self._tables() as database:
            if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("The database is damaged.")
            database.execute(change, (str(Path.cwd() / "mlruns" / "0"), now, now))

    def remove_tag(self, run_id: str, tag: str) -> None:
        """Of a deleted run, which MLflow's own calls refuse to change."""
        with self._tables() as database:
            database.execute("DELETE FROM tags WHERE run_uuid = ? AND key = ?", (run_id, tag))

    @contextlib.contextmanager
    def _tables(self) -> Iterator[sqlite3.Connection]:
        """MLflow's tables are private to it. They are used only here, and pyproject.toml bounds its version."""
        with contextlib.closing(sqlite3.connect(str(self.database), timeout=60)) as database, database:
            yield database

    def folder_of(self, artifact_uri: str) -> Path | None:
        """Where a run's files are now, wherever they were when it was stored; None unless that is inside the store."""
        parts = artifact_uri.split("/")
        if self.artifacts is None or parts[-4:-3] != [self.artifacts.name]:
            return None
        folder = self.artifacts.joinpath(*parts[-3:])
        # A stored path may hold `..`, and a store from someone else may hold links.
        return folder if folder.resolve() == self.artifacts.resolve().joinpath(*parts[-3:]) else None


def _read_sqlite_uri(uri: str) -> tuple[Path, Mapping[str, Any]]:
    """The file and the connection's options, as SQLAlchemy reads them."""
    try:
        url = make_url(uri)
    except (exc.ArgumentError, ValueError):
        url = None
    if url is None or url.host or url.database in (None, "", ":memory:") or "uri" in url.query:
        raise InputError(f"The tracking URI '{uri}' does not name a file. Use sqlite:///PATH/mlflow.db.")
    file, literal = Path(str(url.database)).expanduser(), Path(uri.partition(":///")[2]).expanduser()
    # A store of format 1 may have the whole text for its name, with ? or % in it.
    return (literal, {}) if literal.is_file() and not file.exists() else (file, url.query)
