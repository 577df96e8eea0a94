"""The variables of a MATLAB file, as the dictionaries and lists that JSON would give."""

import io
import struct
import warnings
import zlib
from typing import Any

import numpy as np

from pvbench.data.reader.decode import source
from pvbench.errors import InputError

MAT_START = b"MATLAB "
_HEADER_BYTES, _TAG_BYTES, _COMPRESSED = 128, 8, 15  # from MathWorks' description of the format


def matlab_tree(content: bytes) -> Any:
    """The variables by name. A structure becomes a dictionary, and an array a list."""
    from scipy.io import loadmat  # type: ignore[import-untyped]

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB files of version 7.3 are not read. Save it again with save(..., '-v7').")
    with source.refusing_damage("MATLAB file"), warnings.catch_warnings(action="ignore"):
        _check_unpacked_size(content)
        variables = loadmat(io.BytesIO(content), simplify_cells=True)
        return _Converter().plain({name: value for name, value in variables.items() if not name.startswith("__")})


def _check_unpacked_size(content: bytes) -> None:
    """SciPy unpacks without a limit, so each compressed variable is measured first."""
    tag = struct.Struct("<II" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">II")
    start, unpacked = _HEADER_BYTES, 0
    while start + _TAG_BYTES <= len(content):
        kind, size = tag.unpack_from(content, start)
        start += _TAG_BYTES
        if kind == _COMPRESSED:
            room = source.MOST_UNPACKED_BYTES - unpacked + 1
            unpacked += len(zlib.decompressobj().decompress(content[start : start + size], room))
            source.check_unpacked_size(unpacked)
        start += size


class _Converter:
    """Turns NumPy's values into Python's, and counts them against the limit on cells."""

    def __init__(self) -> None:
        self.cells = 0

    def plain(self, value: Any) -> Any:
        if hasattr(value, "_fieldnames"):  # SciPy leaves a structure inside a matrix of cells as an object.
            value = {name: getattr(value, name) for name in value._fieldnames}
        if isinstance(value, dict):
            return {name: self.plain(each) for name, each in value.items()}
        if isinstance(value, np.ndarray | np.generic):
            self.cells += value.size
            source.check_size(0, self.cells)
            if value.dtype != object:
                return value.tolist()
            value = value.tolist()
        if isinstance(value, list):
            return [self.plain(each) for each in value]
        return value if isinstance(value, str | int | float) else None
