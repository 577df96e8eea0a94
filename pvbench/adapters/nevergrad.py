"""The optimisers of Nevergrad."""

from typing import Any

import numpy as np
from numpy.random import Generator

from pvbench.adapters.base import LibraryAdapter, draw_seed
from pvbench.errors import ProgramError
from pvbench.problems.search import Search


class Nevergrad(LibraryAdapter):
    """An optimiser of Nevergrad's registry, or one of its configurable families.

    Args:
        method: such as ``TwoPointsDE``, ``CMA`` or ``DifferentialEvolution``.
        settings: those of its family, such as ``popsize``; and ``restarts``.
    """

    library = "nevergrad"

    def __init__(self, method: str, **settings: Any) -> None:
        super().__init__(method, **settings)
        configured = self._configured()
        self.check_options(configured.config() if hasattr(configured, "config") else (), self._factory)

    def run_once(self, search: Search, rng: Generator) -> None:
        import nevergrad

        space = nevergrad.p.Array(shape=(search.dimension,), lower=search.lower, upper=search.upper)
        space.random_state = np.random.RandomState(draw_seed(rng))
        optimiser = self._factory()(space, budget=search.remaining)
        try:
            while search.remaining:
                candidate = optimiser.ask()
                optimiser.tell(candidate, search.evaluate(candidate.value))
        except nevergrad.errors.NevergradEarlyStopping:
            return
        except TypeError as error:
            if "0-dimensional arrays" not in str(error):
                raise
            raise ProgramError(
                f"At this budget {self.label} uses Nevergrad's meta-model, which fails with NumPy 2.4 or later. "
                "Choose a method without one, such as CMA or TwoPointsDE, or install an older NumPy."
            ) from None

    def _factory(self) -> Any:
        configured = self._configured()
        return type(configured)(**configured.config() | self.options) if self.options else configured

    def _configured(self) -> Any:
        import nevergrad

        families = {name: getattr(nevergrad.families, name) for name in nevergrad.families.__all__}
        found = self.find_method(families | dict(nevergrad.optimizers.registry))
        return found() if self.method not in nevergrad.optimizers.registry else found
