"""Hydra's override syntax, expanded into one set of choices for each trial."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, QuotedString, RangeSweep
from hydra.errors import HydraException

from pvbench.errors import InputError
from pvbench.harness.config.folders import UserFolders

MOST_TRIALS = 100_000
# Names and paths are taken as typed: Hydra would refuse brackets or accents, and read 007 as 7.
TEXT_KEYS = ("study", "suite", "dataset.path", "dataset.curve", "dataset.module", "executor.address")
# Unless they are quoted, or are one of Hydra's sweeps.
_HYDRA_TEXT = re.compile(r"""['"].*|(choice|range|sort|shuffle|tag|glob|interval)\(.*\)""", re.DOTALL)
# These are text to the MATLAB adapter, but may be anything to a user's own optimiser.
_TEXT_IF_UNREADABLE = ("algorithm.path", "algorithm.call")
# The value of a key that was written as ~KEY.
REMOVED = object()


def expand(overrides: Sequence[str], folders: UserFolders, *, multirun: bool) -> Iterator[dict[str, Any]]:
    """The value of each overridden key, for each trial. The last override varies fastest."""
    axes = dict(_axis(override, multirun) for override in overrides)
    for key, values in axes.items():
        if isinstance(values, Glob):
            values = axes[key] = values.filter(folders.globbed_options(key))
        if not values:
            raise InputError(f"The sweep over {key} has no values.")
        if len(values) > 1 and not multirun:
            raise InputError(f"{key} has several values. Add -m to sweep over them: pvbench run -m ...")
    if math.prod(map(len, axes.values())) > MOST_TRIALS:
        raise _too_many_trials()
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def as_text(key: str, value: str) -> str:
    """An override whose value is quoted, so that a comma in a name starts no sweep."""
    return f"{key}={quoted(value)}"


def quoted(text: str) -> str:
    """As Hydra reads it back. Backslashes are doubled only before a quote, which may be the closing one."""
    return "'" + re.sub(r"(\\*)('|\Z)", lambda found: 2 * found[1] + found[2].replace("'", r"\'"), text) + "'"


def added_keys(overrides: Sequence[str]) -> set[str]:
    """Those written as +KEY or ++KEY."""
    return {key_of(override) for override in overrides if override.startswith("+")}


@lru_cache(maxsize=1024)  # Protocols repeat the same few overrides, and parsing one takes a millisecond.
def _axis(text: str, multirun: bool) -> tuple[str, Any]:
    """The key, and its values: a list, or a pattern for the names of options."""
    key, (_, equals, value) = key_of(text), text.partition("=")
    if key and text.startswith("~"):
        return key, [REMOVED]
    if not (key and equals):
        raise InputError(f"'{text}' is not an override. Write KEY=VALUE, such as algorithm=pso or runs=10.")
    if key in TEXT_KEYS and not _HYDRA_TEXT.fullmatch(value):
        return key, value.split(",") if multirun and key != "study" else [value]
    try:
        (override,) = OverridesParser.create().parse_overrides([text])
        if isinstance(override.value(), Glob):
            return key, override.value()
        values = [_unquoted(each) for each in _values(key, override)]
    except HydraException as error:
        if key in _TEXT_IF_UNREADABLE:
            return key, [value]
        cause = str(error).splitlines()[0]
        raise InputError(f"Cannot read the override '{text}': {cause}. See pvbench run --help.") from None
    distinct = list({repr(value): value for value in values}.values())
    return key, [str(value) for value in distinct] if key in TEXT_KEYS else distinct


def _values(key: str, override: Override) -> Iterable[Any]:
    sweep = override.value()
    if not override.is_sweep_override():
        return [sweep]
    if override.is_interval_sweep():
        raise InputError(f"{key} cannot sweep over an interval. List its values, or use range(start,stop,step).")
    if isinstance(sweep, RangeSweep):  # Checked first, because Hydra lists all of a range to shuffle it.
        if sweep.step == 0:
            raise InputError(f"The range of {key} has a step of 0, so it would never end.")
        start, stop, step = (Decimal(str(number)) for number in (sweep.start, sweep.stop, sweep.step))
        if not all(number.is_finite() for number in (start, stop, step)):
            raise InputError(f"The range of {key} needs finite numbers.")
        if (stop - start) / step > MOST_TRIALS:
            raise _too_many_trials()
    return override.sweep_iterator()


def _unquoted(value: Any) -> Any:
    if isinstance(value, list):
        return [_unquoted(item) for item in value]
    if isinstance(value, dict):
        return {_unquoted(key): _unquoted(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _too_many_trials() -> InputError:
    return InputError(f"A sweep can have at most {MOST_TRIALS:,} trials. Split it.")
