"""The errors that users meet, and the checks that many inputs share."""

import difflib
import sys
from collections.abc import Iterable
from numbers import Real
from typing import Any

_MOST_NAMES_LISTED = 40


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class UnsuitableOptimiser(InputError):
    """A bundled optimiser needs to see more of a problem than this problem can show."""


class OptimiserError(RuntimeError):
    """An optimiser raised an exception, or found no point with a finite cost."""


class ProgramError(RuntimeError):
    """A program in another language failed. The message already shows its file and line."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not among the known ones, with its near matches."""
    names = sorted(known)
    by_lowercase = {candidate.lower(): candidate for candidate in names}
    near = [by_lowercase[match] for match in difflib.get_close_matches(str(name).lower(), by_lowercase)]
    message = f"Unknown {kind} '{name}'."
    if near:
        message += f" Did you mean {' or '.join(near)}?"
    if 0 < len(names) <= _MOST_NAMES_LISTED:
        message += f" Choose from: {', '.join(names)}."
    return InputError(message)


def _is_finite(value: Any) -> bool:
    """Compared, not converted: an integer may be too large for a float."""
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) <= sys.float_info.max  # type: ignore[operator]


def finite_number(name: str, value: Any) -> float:
    """The value as a float, if it is a finite number."""
    if not _is_finite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive_number(name: str, value: object) -> float:
    """The value as a float, if it is a finite number above zero."""
    number = finite_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be above zero, not {number:g}.")
    return number


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """The value as an int, if it is a whole number in the range. ``5e4`` counts as one."""
    if _is_finite(value) and least <= value <= most and value == int(value):
        return int(value)
    raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
