"""Hydra's override syntax, expanded into one set of choices for each trial."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override
from hydra.errors import HydraException

from pvbench.errors import InputError
from pvbench.harness.options import option_files

MOST_TRIALS = 100_000
# Names and paths are taken as typed: Hydra would refuse brackets or accents, and read 007 as 7.
TEXT_KEYS = ("study", "dataset.path", "dataset.curve", "dataset.module", "executor.address")
_SWEEP_WIDE_KEYS = ("study", "executor")


def expand(overrides: Sequence[str], *, multirun: bool) -> Iterator[dict[str, Any]]:
    """The value of each overridden key, for each trial. The last override varies fastest."""
    axes = dict(_axis(override, multirun) for override in overrides)
    for key, values in axes.items():
        if not values:
            raise InputError(f"The sweep over {key} has no values.")
        if len(values) > 1 and not multirun:
            raise InputError(f"{key} has several values. Add -m to sweep over them: pvbench run -m ...")
        if len(values) > 1 and key.partition(".")[0] in _SWEEP_WIDE_KEYS:
            raise InputError(f"One command has one {key}. Run a command for each.")
    if math.prod(map(len, axes.values())) > MOST_TRIALS:
        raise InputError(f"A sweep can have at most {MOST_TRIALS:,} trials. Split it.")
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


@lru_cache(maxsize=1024)  # Protocols repeat the same few overrides, and parsing one takes a millisecond.
def _axis(text: str, multirun: bool) -> tuple[str, list[Any]]:
    key, equals, value = text.partition("=")
    key = key.lstrip("+")
    if not (key and equals) or key.startswith("~"):
        raise InputError(f"'{text}' is no override. Write KEY=VALUE, such as algorithm=pso or runs=10.")
    if key in TEXT_KEYS and not value.startswith(("'", '"', "range(")):
        return key, value.split(",") if multirun and key != "study" else [value]
    try:
        (override,) = OverridesParser.create().parse_overrides([text])
        values = list(itertools.islice(_values(key, override), MOST_TRIALS + 1))
    except HydraException as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"Cannot read the override '{text}': {cause}. See pvbench run --help.") from None
    distinct = list({repr(value): value for value in values}.values())
    return key, [str(value) for value in distinct] if key in TEXT_KEYS else distinct


def _values(key: str, override: Override) -> Iterator[Any]:
    if not override.is_sweep_override():
        return iter([override.value()])
    if isinstance(pattern := override.value(), Glob):
        return iter(pattern.filter(list(option_files(key))))
    # The conversion unwraps quoted strings, as `value` does for a single one.
    return override.sweep_iterator(Override._convert_value)
