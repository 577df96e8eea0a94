"""How a message names an input: as a Python argument, a command's flag or a Hydra override.

The library speaks to Python callers. A command says otherwise, for as long as it runs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Style = Literal["python", "flags", "overrides"]

_style: ContextVar[Style] = ContextVar("style", default="python")


class Placeholder(str):
    """A word that stands for a value, such as ``UNIT``. A message shows it without quotes."""

    def __repr__(self) -> str:
        return str(self)


@contextmanager
def naming_inputs_as(style: Style) -> Iterator[None]:
    token = _style.set(style)
    try:
        yield
    finally:
        _style.reset(token)


def current_style() -> Style:
    return _style.get()


def by_caller(*, python: str, flags: str | None = None, overrides: str | None = None) -> str:
    """The text for whoever is calling. A style that is not given gets Python's text."""
    return {"flags": flags, "overrides": overrides}.get(_style.get()) or python


def argument(name: str, value: object = None) -> str:
    """An option of the data, and perhaps a value: ``cells=60``, ``--cells 60`` or ``dataset.cells=60``."""
    flag = f"--{name.replace('_', '-')}"
    if value is None:
        return by_caller(python=f"{name}=...", flags=flag, overrides=f"dataset.{name}=...")
    return by_caller(python=f"{name}={value!r}", flags=f"{flag} {value}", overrides=f"dataset.{name}={value}")


def reader_argument(reader: str, name: str, value: object) -> str:
    """An option of the data that Python gives to another function: ``read_curves(..., sweep='forward')``."""
    spelled = argument(name, value)
    return by_caller(python=f"{reader}(..., {spelled})", flags=spelled, overrides=spelled)


def choice(group: str, option: str) -> str:
    """An option of a config group: ``model='bishop'``, ``--model bishop`` or ``model=bishop``."""
    return by_caller(python=f"{group}={option!r}", flags=f"--{group} {option}", overrides=f"{group}={option}")
