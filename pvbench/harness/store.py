"""Studies in MLflow: an experiment a study, and a run a trial.

A run is marked finished only after all of it is written, and only finished runs are read. So a trial
that was cut off at any moment is simply absent.
"""

import logging
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pvbench.errors import InputError, unknown
from pvbench.harness import records
from pvbench.harness.location import FORMAT_TAG, Location
from pvbench.harness.plan import Plan
from pvbench.harness.tracking import connect, store_errors
from pvbench.harness.trial import Trial
from pvbench.sources import digest

_KEY_TAG, _CONTENT_TAG = "pvbench.key", "pvbench.content"
_STATISTICS = "statistics"
# On a server nothing shows whether an unfinished run's writer still lives. None writes for this long.
_ABANDONED_AFTER_MS = 600_000
_log = logging.getLogger("pvbench")


class _Entry(NamedTuple):
    run_id: str
    artifact_uri: str
    content: str


class Study:
    """One study of a store. With ``create`` it is opened for a sweep, and made if it is missing."""

    def __init__(self, location: Location, name: str | None, *, create: bool = False) -> None:
        self.location = location
        self._client = connect(location, create=create)
        self._entries: dict[str, _Entry] = {}
        with store_errors(location):
            self.name = name if name is not None else self._only_study()
            if not create:
                self._id = self._existing_id()
                self._read_index(tidy=False)
                return
            location.adopt_artifacts()
            with location.lock():
                self._create()
                self._id = self._existing_id()
                self._read_index(tidy=True)

    def trials(self) -> list[Trial]:
        """The finished trials, oldest first."""
        trials = [self._load(entry) for key, entry in self._entries.items() if key != _STATISTICS]
        if not trials:
            raise InputError(f"The study '{self.name}' has no finished trial. Add some with `pvbench run`.")
        return trials

    def find(self, plan: Plan) -> Trial | None:
        if plan.setup.key not in self._entries:
            return None
        try:
            return self._load(self._entries[plan.setup.key])
        except InputError:
            _log.warning("The files of %s are damaged or missing, so it runs again.", records.run_name(plan))
            return None

    def save(self, plan: Plan, trial: Trial) -> None:
        """Store the trial, in place of any with the same key."""
        with store_errors(self.location), tempfile.TemporaryDirectory() as folder:
            records.write_files(plan, trial, Path(folder))
            self._write(
                records.run_name(plan),
                records.tags(trial),
                folder,
                records.params(plan),
                records.metrics(trial),
            )

    def save_statistics(self, files: Sequence[Path]) -> None:
        """Keep a report's tables in the study's one run named ``statistics``."""
        contents = {file.name: file.read_text(encoding="utf-8") for file in files}
        content = digest(repr(contents))
        if _STATISTICS in self._entries and self._entries[_STATISTICS].content == content:
            return
        with store_errors(self.location), tempfile.TemporaryDirectory() as folder:
            for name, text in contents.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            self.location.adopt_artifacts()
            self._write(_STATISTICS, {_KEY_TAG: _STATISTICS, _CONTENT_TAG: content}, folder, {}, [])

    def _write(
        self,
        name: str,
        tags: dict[str, str],
        folder: str,
        params: dict[str, str],
        metrics: list[tuple[str, float, int]],
    ) -> None:
        from mlflow.entities import Metric, Param

        client, now = self._client, int(time.time() * 1000)
        with self.location.lock():
            run = client.create_run(self._id, run_name=name, tags=tags | {FORMAT_TAG: str(records.FORMAT)})
            client.log_batch(
                run.info.run_id,
                metrics=[Metric(key, value, now, step) for key, value, step in metrics],
                params=[Param(key, value) for key, value in params.items()],
            )
            client.log_artifacts(run.info.run_id, folder)
            client.set_terminated(run.info.run_id)
            if replaced := self._entries.get(tags[_KEY_TAG]):
                client.delete_run(replaced.run_id)
        self._entries[tags[_KEY_TAG]] = _entry(run)

    def _load(self, entry: _Entry) -> Trial:
        folder = self.location.folder_of(entry.artifact_uri)
        if folder is None:
            with store_errors(self.location), tempfile.TemporaryDirectory() as download:
                return records.read_files(Path(self._client.download_artifacts(entry.run_id, "", download)))
        try:
            return records.read_files(folder)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot read the trial in {folder} ({error}). A store is mlflow.db and the folder "
                "mlartifacts beside it: copy both, or run the sweep again."
            ) from None

    def _read_index(self, *, tidy: bool) -> None:
        """Note the newest finished run of each key. Tidying deletes those it replaces, and abandoned ones."""
        obsolete = []
        for run in self._runs():
            self._check_format(run.data.tags)
            key = run.data.tags.get(_KEY_TAG)
            if key and run.info.status == "FINISHED":
                obsolete += [self._entries[key].run_id] if key in self._entries else []
                self._entries[key] = _entry(run)
            elif key and (
                self.location.database or time.time() * 1000 - run.info.start_time > _ABANDONED_AFTER_MS
            ):
                obsolete.append(run.info.run_id)
        for run_id in obsolete if tidy else ():
            self._client.delete_run(run_id)

    def _runs(self) -> Iterator[Any]:
        token = None
        while True:
            page = self._client.search_runs(
                [self._id], order_by=["start_time ASC"], max_results=200, page_token=token
            )
            yield from page
            if not (token := page.token):
                return

    def _create(self) -> None:
        from mlflow.exceptions import MlflowException

        if self._client.get_experiment_by_name(self.name):
            return
        artifacts = self.location.artifacts
        folder = (artifacts / digest(self.name)[:8]).as_uri() if artifacts else None
        try:
            self._client.create_experiment(self.name, folder, tags={FORMAT_TAG: str(records.FORMAT)})
        except MlflowException:
            if not self._client.get_experiment_by_name(self.name):  # else another sweep has just made it
                raise

    def _existing_id(self) -> str:
        experiment = self._client.get_experiment_by_name(self.name)
        if experiment is None:
            raise unknown("study", self.name, self._study_names())
        if experiment.lifecycle_stage != "active":
            raise InputError(
                f"The study '{self.name}' was deleted in MLflow. Choose another name, or restore it with "
                f"`mlflow experiments restore -x {experiment.experiment_id}`."
            )
        self._check_format(experiment.tags)
        return experiment.experiment_id

    def _study_names(self) -> list[str]:
        return [study.name for study in self._client.search_experiments() if FORMAT_TAG in study.tags]

    def _only_study(self) -> str:
        names = self._study_names()
        return names[0] if len(names) == 1 else "default"

    def _check_format(self, tags: dict[str, str]) -> None:
        if (found := tags.get(FORMAT_TAG, "1")) not in map(str, range(1, records.FORMAT + 1)):
            raise InputError(
                f"The study '{self.name}' has store format {found}, newer than the {records.FORMAT} that this "
                "pvbench reads. Upgrade pvbench. Nothing was changed."
            )


def load_study(name: str = "default", store: str | os.PathLike[str] | None = None) -> list[Trial]:
    """The finished trials of a study.

    Args:
        store: a tracking URI or a SQLite file; by default the store that the commands use.
    """
    return Study(Location.of(store), name).trials()


def _entry(run: Any) -> _Entry:
    tags = run.data.tags
    return _Entry(run.info.run_id, run.info.artifact_uri, tags.get(_CONTENT_TAG, ""))
