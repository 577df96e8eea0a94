"""Studies in MLflow: an experiment a study, and a run a trial.

A run is marked finished only after all of it is written, and only finished runs are read. So a trial
that was cut off at any moment is simply absent.
"""

import logging
import os
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlparse
from urllib.request import url2pathname

from pvbench.errors import InputError, unknown
from pvbench.fingerprints import digest
from pvbench.harness.execution.plan import Plan
from pvbench.harness.store import display, records
from pvbench.harness.store.location import FORMAT_TAG, Location
from pvbench.harness.store.records import KEY_TAG
from pvbench.harness.store.tracking import StoreError, connect, using
from pvbench.results.trial import Trial

_RUNS_TAG, _CONTENT_TAG = "pvbench.runs", "pvbench.content"
# Restoring a study in MLflow revives all its deleted runs. This tag still tells which of them were replaced.
_REPLACES_TAG = "pvbench.replaces"
_STATISTICS = "statistics"
# On a server nothing shows whether an unfinished run's writer still lives. None writes for this long.
_ABANDONED_AFTER_MS = 600_000
_PAGE_SIZE = 200
_log = logging.getLogger("pvbench")


class _Entry(NamedTuple):
    run_id: str
    artifact_uri: str
    runs: int
    content: str


class Study:
    """One study of a store. With ``create`` it is opened for a sweep, and made if it is missing.

    Args:
        command: recorded with each trial that is saved.
    """

    def __init__(self, location: Location, name: str | None, *, create: bool = False, command: str = "") -> None:
        self.location, self._command = location, command
        self._client = connect(location, create=create)
        self._entries: dict[str, _Entry] = {}
        self._is_own = self._has_obsolete_runs = self.has_new_trials = False
        with using(location):
            self.name = name if name is not None else self._only_study()
            if not create:
                self._id = self._existing_id()
                self._has_obsolete_runs = bool(self._read_index())
                if not self._entries:
                    self._require_own()
                return
            with location.lock():
                self._create()
            self._id = self._existing_id()
            self._require_own()
            self.tidy()
            location.adopt_artifacts()

    def tidy(self) -> None:
        """Delete what a killed sweep left unfinished, and what two sweeps both stored."""
        with using(self.location), self.location.lock():
            for run_id in self._read_index():
                self._client.delete_run(run_id)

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
        trial = replace(trial, command=trial.command or self._command)
        files = {name: text.encode() for name, text in records.files(plan, trial).items()}
        shown = records.params(plan, trial), records.metrics(trial), [display.dataset_input(trial)]
        self._write(records.run_name(plan), records.tags(plan, trial), files, *shown)
        self.has_new_trials = True

    def save_statistics(self, files: Mapping[str, Path]) -> None:
        """Keep a report's files, under these names, in the study's one run named ``statistics``."""
        if not self._is_own:
            raise StoreError(f"The MLflow experiment '{self.name}' is not a study, so nothing is added to it.")
        if self._has_obsolete_runs:
            self.tidy()
        contents = {name: file.read_bytes() for name, file in files.items()}
        content = digest(repr(contents))
        if _STATISTICS in self._entries and self._entries[_STATISTICS].content == content:
            return
        with using(self.location):
            self.location.adopt_artifacts()
        self._write(_STATISTICS, {KEY_TAG: _STATISTICS, _CONTENT_TAG: content}, contents, {}, [], [])

    def _write(
        self,
        name: str,
        tags: dict[str, str],
        files: dict[str, bytes],
        params: dict[str, str],
        metrics: list[tuple[str, float, int]],
        inputs: list[Any],
    ) -> None:
        from mlflow.entities import Metric, Param

        client, now = self._client, int(time.time() * 1000)
        replaced = self._entries.get(tags[KEY_TAG])
        tags = tags | {FORMAT_TAG: str(records.FORMAT)} | ({_REPLACES_TAG: replaced.run_id} if replaced else {})
        with using(self.location), self.location.lock():
            run = client.create_run(self._id, run_name=name, tags=tags)
            client.log_batch(
                run.info.run_id,
                metrics=[Metric(key, value, now, step) for key, value, step in metrics],
                params=[Param(key, value) for key, value in params.items()],
            )
            if inputs:
                client.log_inputs(run.info.run_id, inputs)
            entry = _entry(run)
            self._put(entry, files)
            client.set_terminated(entry.run_id)
            if replaced:
                client.delete_run(replaced.run_id)
        self._entries[tags[KEY_TAG]] = entry

    def _put(self, entry: _Entry, files: dict[str, bytes]) -> None:
        if folder := self.location.folder_of(entry.artifact_uri):
            _write_files(folder, files)
            return
        if self.location.database:
            raise StoreError(self._outside_the_store(entry))
        with tempfile.TemporaryDirectory() as upload:
            _write_files(Path(upload), files)
            self._client.log_artifacts(entry.run_id, upload)

    def _load(self, entry: _Entry) -> Trial:
        if folder := self.location.folder_of(entry.artifact_uri):
            remedy = "A store is mlflow.db and the folder mlartifacts beside it: copy both, or run the sweep again."
            return _read(folder, f"in {folder}", remedy)
        if self.location.database:  # A server may have written this database, and kept the files elsewhere.
            address = urlparse(entry.artifact_uri)
            folder = Path(url2pathname(address.path))
            if address.scheme not in ("", "file") or folder.parts[-2:] != (entry.run_id, "artifacts"):
                raise InputError(self._outside_the_store(entry))
            return _read(folder, f"in {folder}", "Run the sweep again.")
        with using(self.location), tempfile.TemporaryDirectory() as download:
            folder = Path(self._client.download_artifacts(entry.run_id, "", download))
            return _read(folder, f"of MLflow run {entry.run_id}", "Run the sweep again.")

    def _outside_the_store(self, entry: _Entry) -> str:
        return (
            f"The study '{self.name}' keeps files at {entry.artifact_uri}, which is outside {self.location.artifacts}. "
            "If a server made this store, set MLFLOW_TRACKING_URI to that server. Otherwise choose another study."
        )

    def _read_index(self) -> list[str]:
        """Note the longest finished run of each key, or the newest such. Returns the runs that are of no use."""
        finished, obsolete, replaced = [], [], set()
        for run in all_pages(self._client.search_runs, [self._id], order_by=["start_time ASC"]):
            self._check_format(run.data.tags)
            key = run.data.tags.get(KEY_TAG)
            if key and run.info.status == "FINISHED":
                finished.append((key, _entry(run)))
                replaced.add(run.data.tags.get(_REPLACES_TAG))
            elif key and (self.location.database or time.time() * 1000 - run.info.start_time > _ABANDONED_AFTER_MS):
                obsolete.append(run.info.run_id)

        self._entries = {}
        for key, entry in finished:
            rival = self._entries.get(key)
            if entry.run_id not in replaced and (rival is None or entry.runs >= rival.runs):
                self._entries[key] = entry
        return obsolete + [entry.run_id for key, entry in finished if self._entries.get(key) != entry]

    def _create(self) -> None:
        from mlflow.exceptions import MlflowException

        if study := self._client.get_experiment_by_name(self.name):
            is_ours = FORMAT_TAG in study.tags and study.lifecycle_stage == "active"
            self._check_format(study.tags)
            for name, value in display.TAGS.items():  # An earlier version may have made it, with other columns.
                if is_ours and study.tags.get(name) != value:
                    self._client.set_experiment_tag(study.experiment_id, name, value)
            return
        artifacts = self.location.artifacts
        folder = (artifacts / digest(self.name)[:8]).as_uri() if artifacts else None
        try:
            self._client.create_experiment(self.name, folder, tags={FORMAT_TAG: str(records.FORMAT)} | display.TAGS)
        except MlflowException:
            if not self._client.get_experiment_by_name(self.name):  # else another sweep has just made it
                raise

    def _existing_id(self) -> str:
        experiment = self._client.get_experiment_by_name(self.name)
        if experiment is None:
            raise unknown("study", self.name, studies(self._client))
        if experiment.lifecycle_stage != "active":
            raise InputError(
                f"The study '{self.name}' was deleted in MLflow. Choose another name, or restore it with "
                f"`mlflow experiments restore -x {experiment.experiment_id}`."
            )
        self._check_format(experiment.tags)
        self._is_own = FORMAT_TAG in experiment.tags
        return experiment.experiment_id

    def _require_own(self) -> None:
        """Another program's experiment keeps its files elsewhere, and they would not move with the store."""
        if not self._is_own:
            raise InputError(
                f"The store has an MLflow experiment named '{self.name}' that pvbench did not create. "
                "Choose another name for the study. Nothing was changed."
            )

    def _only_study(self) -> str:
        names = list(studies(self._client))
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
        name: the study's name.
        store: a tracking URI or a SQLite file; by default the store that the commands use.
    """
    return Study(Location.of(store), name).trials()


def count_variants(location: Location, plan: Plan) -> int:
    """With how many settings or versions the plan's optimiser has run on its problem of a suite, in any study."""
    client = connect(location, create=False)
    with using(location):
        from mlflow.entities import ViewType

        chosen = f"tags.`pvbench.attempt` = '{records.attempt_of(plan)}'"
        runs = all_pages(client.search_runs, list(studies(client).values()), chosen, run_view_type=ViewType.ALL)
        return len({run.data.tags.get("pvbench.variant") for run in runs})


def studies(client: Any, **options: Any) -> dict[str, str]:
    """The experiment id of each study, by its name."""
    found = all_pages(client.search_experiments, filter_string=f"tags.`{FORMAT_TAG}` LIKE '%'", **options)
    return {each.name: each.experiment_id for each in found}


def all_pages(search: Callable[..., Any], *arguments: Any, **options: Any) -> Iterator[Any]:
    token = None
    while True:
        page = search(*arguments, **options, max_results=_PAGE_SIZE, page_token=token)
        yield from page
        if not (token := page.token):
            return


def _write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _read(folder: Path, where: str, remedy: str) -> Trial:
    try:
        return records.read_files(folder)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"Cannot read the trial {where} ({error}). {remedy}") from None


def _entry(run: Any) -> _Entry:
    tags = run.data.tags
    return _Entry(run.info.run_id, run.info.artifact_uri, int(tags.get(_RUNS_TAG, 0)), tags.get(_CONTENT_TAG, ""))
