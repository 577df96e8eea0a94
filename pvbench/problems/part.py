"""What models and objectives have in common."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numba.extending import is_jitted

from pvbench.problems.callbacks import Callback
from pvbench.problems.requirements import Requirement


class Part:
    """
    Attributes:
        name: as tables show it.
        requires: what it asks of a dataset.
    """

    name: str
    requires: tuple[Requirement, ...]

    @property
    def module(self) -> str:
        """The module of pvbench that holds its code."""
        raise NotImplementedError

    @property
    def callback(self) -> Callback | None:
        """How compiled code calls it, if it is a plain Python function."""
        return None

    @property
    def compiled(self) -> bool:
        """Whether it runs without the GIL, so that threads suffice."""
        return self.callback is None or self.callback.compiled

    def __getstate__(self) -> dict[str, Any]:
        """Kernels go to workers by name. Numba would send their code, and each worker would compile it again."""
        return {key: _ByName(value) if is_jitted(value) else value for key, value in vars(self).items()}


@dataclass(frozen=True)
class _ByName:
    function: Callable[..., Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (f"{self.function.__module__}:{self.function.__name__}",)
