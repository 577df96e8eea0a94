"""The value that counts as success on a problem."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from pvbench.errors import InputError
from pvbench.fingerprints import fingerprint
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.certificate import certify, has_proof
from pvbench.problems.problem import Problem, model_of
from pvbench.results.optima import shipped_optimum
from pvbench.results.trial import CERTIFIED_GAP, Target

# A sweep should not wait for a hard proof. `pvbench certify` takes longer, and closes tighter.
_PROOF_SECONDS = 3.0
_ONE_DIODE_GAP = 1e-4
_targets: WeakKeyDictionary[Problem, Target] = WeakKeyDictionary()


def target_of(problem: Problem, stored: Target | None = None) -> Target:
    """Found once for each problem, and not at all if it ships, or a stored trial has it from the same code."""
    if problem not in _targets:
        current = target_code_hash()
        try:
            found = _shipped(problem) or (stored if stored and stored.code_hash == current else _find(problem))
        except InputError:  # The reference fitter declines the data. The runs stand without it.
            found = Target()
        _targets[problem] = replace(found, code_hash=current)
    return _targets[problem]


def best_value_of(problem: Problem) -> float | None:
    """Without the wait for a proof."""
    if optimum := shipped_optimum(problem):
        return optimum.best_value
    parameters = best_fit(problem)
    return problem.cost(parameters) if parameters else None


def _shipped(problem: Problem) -> Target | None:
    optimum = shipped_optimum(problem)
    return Target(best_value=optimum.best_value, lower_bound=optimum.lower_bound) if optimum else None


def target_code_hash() -> str:
    """A hash of the reference fitter and the proof."""
    return fingerprint(__name__)


def _find(problem: Problem) -> Target:
    if has_proof(problem):
        gap = _ONE_DIODE_GAP if model_of(problem).diodes == 1 else CERTIFIED_GAP / 2
        certificate = certify(problem, gap=gap, seconds=_PROOF_SECONDS)
        return Target(best_value=certificate.best_value, lower_bound=certificate.lower_bound)
    return Target(best_value=best_value_of(problem))
