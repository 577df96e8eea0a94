"""The one reader of curves and datasheets, as people and instruments save them.

``curves`` and ``datasheets`` take a file through five stages, each a package: ``decode`` makes sheets of text,
``tables`` finds the numbers and their headings, ``layouts`` finds the curves or modules in them, ``resolve`` gives
them units and conditions, and ``checks`` refuses or warns of what is implausible. A layout that is not a table of
columns is first rearranged into one. ``notation`` holds the spellings that all stages share. Last of all,
``accounting`` names whatever no stage has used.
"""

from pvbench.data.reader.curves import read_curves
from pvbench.data.reader.datasheets import read_datasheets
from pvbench.data.reader.reading import Reading

__all__ = ["Reading", "read_curves", "read_datasheets"]
