"""Removing the files of deleted trials.

``mlflow gc`` follows the absolute paths in the database. In a copy of a store they lead to the original's files.
"""

import shutil

from pvbench.errors import InputError
from pvbench.harness.store.location import Location
from pvbench.harness.store.records import KEY_TAG
from pvbench.harness.store.study import all_pages, studies
from pvbench.harness.store.tracking import connect, using


def remove_deleted_trials(location: Location) -> int:
    """Returns how many MLflow runs lost their files."""
    if location.database is None:
        raise InputError(f"The store at {location} is not a local one. Its owner can run `mlflow gc` on the server.")
    client, removed = connect(location, create=False), 0
    with using(location):
        from mlflow.entities import ViewType

        location.adopt_artifacts()
        with location.lock():
            for study in studies(client, view_type=ViewType.ALL).values():
                for run in list(all_pages(client.search_runs, [study], run_view_type=ViewType.DELETED_ONLY)):
                    folder = location.folder_of(run.info.artifact_uri)
                    if folder and folder.parent.name == run.info.run_id and folder.parent.is_dir():
                        location.remove_tag(run.info.run_id, KEY_TAG)  # If it is restored, it is no longer a trial.
                        shutil.rmtree(folder.parent)
                        removed += 1
    return removed
