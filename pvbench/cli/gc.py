"""Free the disk space of trials that were replaced or deleted.

It removes their files from the folder mlartifacts beside the store's database, and nothing anywhere else.
These trials can then no longer be restored in MLflow.

examples:
  pvbench gc
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.cli.terminal import say
    from pvbench.harness.store.garbage import remove_deleted_trials
    from pvbench.harness.store.location import Location

    location = Location.of()
    say(f"Removed the files of {remove_deleted_trials(location):,} deleted runs. Store: {location}")
    return 0
