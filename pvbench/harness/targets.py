"""The value that counts as success on a problem."""

from pvbench.fitting.reference import best_fit
from pvbench.harness.trial import Target
from pvbench.problems.problem import Problem


def find_target(problem: Problem) -> Target:
    parameters = best_fit(problem)
    if parameters is None:
        return Target()
    return Target(best_value=problem.cost(parameters))
