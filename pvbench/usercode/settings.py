"""Settings as a trial records them: as plain data, and so that settings which differ are never recorded alike."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvbench.usercode.identity import identify

_LONGEST_TEXT = 200  # characters


def recorded(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Plain data stays as it is. A function, a long array or another object becomes its name and a hash."""
    return {name: as_stored(value) if is_plain(value) else _name_and_hash(value) for name, value in settings.items()}


def as_stored(values: Any) -> Any:
    """As JSON would give it back, so that a stored setup equals a fresh one."""
    return json.loads(json.dumps(values, default=_for_json))


def is_plain(value: Any) -> bool:
    try:
        return len(json.dumps(value, default=_for_json)) <= _LONGEST_TEXT
    except (TypeError, ValueError):
        return False


def _name_and_hash(value: Any) -> str:
    return f"{getattr(value, '__name__', type(value).__name__)} {identify(value).hash[:6]}"


def _for_json(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufU":
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"{type(value).__name__} is not plain data")
