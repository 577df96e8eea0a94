"""The value that counts as success on a problem."""

from weakref import WeakKeyDictionary

from pvbench.errors import InputError
from pvbench.fitting.certificate import certify, has_proof
from pvbench.fitting.reference import best_fit
from pvbench.harness.trial import CERTIFIED_GAP, Target
from pvbench.problems.problem import Problem

# A sweep should not wait for a hard proof. `pvbench certify` takes longer, and closes tighter.
_PROOF_SECONDS = 3.0
_ONE_DIODE_GAP = 1e-4
_targets: WeakKeyDictionary[Problem, Target] = WeakKeyDictionary()


def target_of(problem: Problem, stored: Target | None = None) -> Target:
    """Found once for each problem, and not at all if one of its trials is stored."""
    if problem not in _targets:
        try:
            _targets[problem] = stored or _find(problem)
        except InputError:  # The reference fitter declines the data. The runs stand without it.
            _targets[problem] = Target()
    return _targets[problem]


def _find(problem: Problem) -> Target:
    if has_proof(problem):
        gap = _ONE_DIODE_GAP if problem.model == "single_diode" else CERTIFIED_GAP / 2
        certificate = certify(problem, gap=gap, seconds=_PROOF_SECONDS)
        return Target(best_value=certificate.best_value, lower_bound=certificate.lower_bound)
    parameters = best_fit(problem)
    return Target(best_value=problem.cost(parameters) if parameters else None)
