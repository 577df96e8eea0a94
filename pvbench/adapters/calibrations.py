"""What short runs have shown about foreign optimisers, in this process.

A sweep sends it to its workers. They then use the settings that it announced, and do not repeat the short runs.
"""

from typing import Any

known: dict[tuple[object, ...], Any] = {}
