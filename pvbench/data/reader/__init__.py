"""The one reader of curves and datasheets, as people and instruments save them.

A file becomes text (``source``), the text a grid of cells (``sheet``), and the grid tables under
headings (``tables``, ``labels``, ``units``). ``curves`` and ``datasheets`` give those their meaning.
"""

from pvbench.data.reader.curves import read_curves
from pvbench.data.reader.datasheets import read_datasheets
from pvbench.data.reader.reading import Reading

__all__ = ["Reading", "read_curves", "read_datasheets"]
