"""What the reader gives for each item of a file, and the wording that its messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet
from pvbench.errors import InputError
from pvbench.garbage import collection_paused
from pvbench.input_names import Placeholder, argument

Item = TypeVar("Item")
Data = TypeVar("Data", Curve, Datasheet)

PLAIN_CSV = (
    "A plain CSV file is always read: a first line 'voltage (V),current (A)', and then a line for each point, such as "
    "'0.45,0.69'."
)
_MOST_LISTED, _LONGEST_QUOTE = 8, 60
# By the last word of an option. Any other stands for itself, as in voltage_unit=UNIT.
_PLACEHOLDERS = {
    **{"cells": "N", "table": "N", "temperature": "C", "irradiance": "G", "area": "CM2"},
    **{"decimal": "MARK", "sweep": "WAY", "isc": "VALUE", "voc": "VALUE", "pmp": "VALUE", "200": "VALUE"},
}


@dataclass(frozen=True, kw_only=True)
class Reading(Generic[Item]):
    """One curve or datasheet of a file, or the reason why it could not be read.

    Attributes:
        name: the file's name, then a colon and the label if the file holds several curves; or a module's.
        label: what picks it from its file: a curve's name or number, or a module's row number.
        data: None if there is an ``error``.
        error: why it could not be read, or None.
        summary: how it was read, in a line.
        warnings: what was assumed or left out, and deserves a look.
    """

    name: str
    label: str
    data: Item | None = None
    error: str | None = None
    summary: str = ""
    warnings: tuple[str, ...] = ()

    def get(self) -> Item:
        """The data, for a caller that cannot go on without it. Raises ``InputError`` if there is none."""
        if self.data is None:
            raise InputError(f"{self.name}: {self.error}")
        return self.data


@dataclass
class Notes:
    """The facts for a reading's summary, and its warnings, as they come up."""

    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_complete: bool = True

    def copy(self) -> "Notes":
        return Notes(self.facts.copy(), self.warnings.copy(), self.is_complete)

    def add(self, other: "Notes") -> None:
        self.facts += other.facts
        self.warnings += other.warnings
        self.is_complete &= other.is_complete

    def reading(self, name: str, label: str, data: Data) -> Reading[Data]:
        """The data carries the warnings too, so that they reach every answer that rests on it."""
        warnings = tuple(self.warnings)
        data = replace(data, warnings=warnings, is_complete=self.is_complete) if warnings else data
        return Reading(name=name, label=label, data=data, summary="; ".join(self.facts), warnings=warnings)


@contextmanager
def reading_file(path: Path) -> Iterator[None]:
    """Puts the file's name before a refusal. A file may hold any numbers, so overflow is left to the checks."""
    try:
        # The collector would search the rows for cycles again and again, which takes a quarter of the time.
        with collection_paused(), np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None


def option(name: str) -> str:
    """An option as the caller spells it: ``cells=N``, ``--cells N`` or ``dataset.cells=N``."""
    last_word = name.rpartition("_")[2]
    return argument(name, Placeholder(_PLACEHOLDERS.get(last_word, last_word.upper())))


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}…'"


def listed(items: Iterable[object]) -> str:
    """The first few items, with commas."""
    texts = [str(item) for item in items]
    rest = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
