"""An optimiser's settings, as a trial records them. Optimisers that differ must not be recorded alike."""

import inspect
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvbench.adapters.base import Adapter
from pvbench.algorithms.base import Optimiser
from pvbench.errors import InputError
from pvbench.fingerprints import digest
from pvbench.usercode.modules import is_bundled
from pvbench.usercode.pickling import pack

_LONGEST_TEXT = 200  # characters; a longer value is recorded by its hash


def settings_of(optimiser: Optimiser, config: Mapping[str, Any] | None) -> dict[str, Any]:
    """The constructor's arguments that the optimiser keeps, and whatever else tells it from others of its class.

    Args:
        config: what it was made from. That says all, however the class keeps its arguments. Without one, every
            attribute counts.
    """
    if isinstance(optimiser, Adapter):
        return {name: _describe(value) for name, value in optimiser.settings.items()}
    arguments = inspect.signature(type(optimiser)).parameters
    held = {name: getattr(optimiser, name) for name in arguments if hasattr(optimiser, name)}
    if config is None and not is_bundled(optimiser):
        return {name: _describe(value) for name, value in (held | _attributes(optimiser)).items()}
    plain = {name: as_stored(value) for name, value in held.items() if _is_plain(value)}
    configured = as_stored({name: value for name, value in (config or {}).items() if name != "_target_"})
    # A bundled optimiser has checked and converted its arguments. A user's may have changed their meaning.
    return plain if is_bundled(optimiser) else plain | configured


def as_stored(values: Any) -> Any:
    """As JSON would give it back, so that a stored setup equals a fresh one."""
    return json.loads(json.dumps(values, default=_for_json))


def _for_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufU":
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"{type(value).__name__} is not plain data")


def _is_plain(value: Any) -> bool:
    try:
        return len(json.dumps(value, default=_for_json)) <= _LONGEST_TEXT
    except (TypeError, ValueError):
        return False


def _attributes(optimiser: Any) -> dict[str, Any]:
    state: Any = object.__getstate__(optimiser)  # a dict, or with __slots__ a pair of them
    return {
        name: value for part in (state if isinstance(state, tuple) else [state]) for name, value in (part or {}).items()
    }


def _describe(value: Any) -> Any:
    """Plain data as it is. A function, a long array or another object by its name and a hash of its content."""
    if _is_plain(value):
        return as_stored(value)
    name = getattr(value, "__name__", type(value).__name__)
    try:
        return f"{name} {digest(pack(value).data.hex())[:6]}"
    except InputError:  # The optimiser leaves it out of its own copies.
        return name
