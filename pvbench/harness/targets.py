"""The value that counts as success on a problem."""

from pvbench.fitting.certificate import certify, has_proof
from pvbench.fitting.reference import best_fit
from pvbench.harness.trial import CERTIFIED_GAP, Target
from pvbench.problems.problem import Problem

# A sweep should not wait for a hard proof. `pvbench certify` takes longer, and closes tighter.
_PROOF_SECONDS = 3.0
_ONE_DIODE_GAP = 1e-4


def find_target(problem: Problem) -> Target:
    if has_proof(problem):
        gap = _ONE_DIODE_GAP if problem.model == "single_diode" else CERTIFIED_GAP / 2
        certificate = certify(problem, gap=gap, seconds=_PROOF_SECONDS)
        return Target(best_value=certificate.best_value, lower_bound=certificate.lower_bound)
    parameters = best_fit(problem)
    return Target(best_value=problem.cost(parameters) if parameters else None)
