"""What the commands show. Only answers go to standard output."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bar(title: str, total: int, unit: str = "runs") -> Iterator[Callable[[float], None]]:
    """Yields a function that counts finished work. Log messages appear above the bar."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), unit)
    remaining = TimeRemainingColumn(elapsed_when_finished=True)
    with Progress(*columns, remaining, console=console, refresh_per_second=4, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda finished: bar.advance(task, finished)


def show_answer(text: str) -> None:
    """A reader that leaves early, such as `head`, must not cost the warnings and files that follow."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        discard_output()


def discard_output() -> None:
    """Python flushes standard output again on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say(message: object) -> None:
    """Looks the stream up for each message, because a progress bar replaces it while it is shown."""
    print("\n".join(printable(line, sys.stderr) for line in str(message).split("\n")), file=sys.stderr)


def printable(text: str, stream: Any) -> str:
    """Without a file's control characters, and in what the stream can encode."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.replace("Ω", "ohm").replace("±", "+-")
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).encode(encoding, "replace").decode(encoding)
