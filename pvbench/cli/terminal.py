"""What the commands show while they work. All of it goes to standard error."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn


@contextmanager
def progress_bar(title: str, runs: int) -> Iterator[Callable[[int], None]]:
    """Yields a function that counts finished runs. Log messages appear above the bar."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), "runs")
    remaining = TimeRemainingColumn(elapsed_when_finished=True)
    with Progress(*columns, remaining, console=console, refresh_per_second=4, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=runs)
        yield lambda finished: bar.advance(task, finished)


def say(message: object) -> None:
    logging.getLogger("pvbench").info("%s", message)
