"""The best point of a problem, and a proof of how far below it no point can be."""

from dataclasses import dataclass

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset, curves_of, warnings_of
from pvbench.errors import InputError, positive_number
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.branching import PROOFS, prove
from pvbench.problems.problem import Problem, in_ascending_ideality, model_of, objective_of, start_search
from pvbench.problems.search import outcome_of

# The search that stands in where the reference fitter does not apply.
_SEARCH_RUNS, _SEARCH_BUDGET = 5, 100_000
_POOR_FIT = 0.01  # an RMSE, as a fraction of the largest current


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """The best point found for a problem, and a proven bound below it.

    Attributes:
        parameters: the best point found.
        best_value: its cost, in the objective's unit, which is A for an RMSE.
        lower_bound: no point inside the limits costs less. None if the problem has no proof.
        note: why there is no proof, or why it stopped short; else empty.
    """

    parameters: dict[str, float]
    best_value: float
    lower_bound: float | None
    note: str = ""

    @property
    def gap(self) -> float | None:
        """The fraction of the best value that the proof leaves open."""
        if self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.best_value if self.best_value else 0.0


def certify(problem: Problem, *, gap: float = 1e-4, seconds: float = 45.0) -> Certificate:
    """Find the best point inside the problem's limits, and prove a lower bound over all of them.

    Args:
        problem: the data, the model, the objective and the limits.
        gap: the proof stops once the bound is within this fraction of the best value.
        seconds: the proof also stops after this many seconds, with the bound that it has proven so far.
    """
    require_complete(problem.dataset)
    return certify_from(problem, None, gap, seconds)


def require_complete(dataset: Dataset) -> None:
    """A lost point lowers the bound, and an impossible record could then pass."""
    if not all(curve.is_complete for curve in curves_of(dataset)):
        raise InputError(
            f"There is no verdict on {dataset.name} while points may be missing. {' '.join(warnings_of(dataset))}"
        )


def certify_from(problem: Problem, reference_fit: dict[str, float] | None, gap: float, seconds: float) -> Certificate:
    """``certify``, for a caller that may have the reference fit already."""
    if not positive_number("gap", gap) < 1:
        raise InputError(f"gap is a fraction of the best value, so it must be below 1, not {gap:g}.")
    positive_number("seconds", seconds)
    found = reference_fit or best_fit(problem) or _search(problem)
    parameters, value = in_ascending_ideality(problem, found), problem.cost(found)
    if not has_proof(problem):
        note = (
            f"There is no proof for {problem.objective} of {problem.model}, only for residual_rmse and "
            "current_rmse of one to three diodes on a curve. The value is the best known, and is not certified."
        )
        return Certificate(parameters=parameters, best_value=value, lower_bound=None, note=note)

    assert isinstance(problem.dataset, Curve)
    proof = prove(problem.dataset, problem.limits, value, objective=problem.objective, gap=gap, seconds=seconds)
    note = ""
    if proof.regions == 0:
        note = (
            "Only zero is proven. Either the fit is exact to rounding, or the limits allow exponents too large to "
            "bound: raise the least ideality, or lower the series resistance."
        )
    elif not proof.finished:
        note = f"The proof stopped after {seconds:g} s, short of a gap of {gap:.1g}. More seconds may tighten it."
        if problem.objective == "current_rmse" and value > _POOR_FIT * np.abs(problem.dataset.current).max():
            note += " The bound for the solved current is weak where, as here, even the best fit is poor."
    return Certificate(parameters=parameters, best_value=value, lower_bound=proof.lower_bound, note=note)


def has_proof(problem: Problem) -> bool:
    is_bundled = objective_of(problem).callback is None
    return bool(model_of(problem).diodes) and is_bundled and problem.objective in PROOFS


def _search(problem: Problem) -> dict[str, float]:
    from pvbench.algorithms import LSHADE

    ends = []
    for seed in range(_SEARCH_RUNS):
        search = start_search(problem, _SEARCH_BUDGET)
        LSHADE().minimize(search, np.random.default_rng(seed))
        ends += outcome_of(search).trace[-1:].tolist()
    if not ends:
        raise InputError(f"{problem.objective} is undefined everywhere inside the limits. Widen them.")
    _, _, *best = min(ends, key=lambda row: row[1])
    return dict(zip(problem.limits, best, strict=True))
