"""The value that counts as success on a problem."""

from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from weakref import WeakKeyDictionary

import pandas as pd

from pvbench.errors import InputError
from pvbench.fingerprints import fingerprint
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.certificate import certify, has_proof
from pvbench.problems.problem import Problem, model_of
from pvbench.results.trial import CERTIFIED_GAP, Target

SHIPPED_PROBLEMS = Path(str(files("pvbench.results"))) / "standard_v1" / "problems.csv"

# A sweep should not wait for a hard proof. `pvbench certify` takes longer, and closes tighter.
_PROOF_SECONDS = 3.0
_ONE_DIODE_GAP = 1e-4
_targets: WeakKeyDictionary[Problem, Target] = WeakKeyDictionary()


def target_of(problem: Problem, key: str, stored: Target | None = None) -> Target:
    """Found once for each problem, and not at all if it ships, or a stored trial has it from the same code.

    Args:
        key: the ``problem_key`` of its trials.
    """
    if problem not in _targets:
        current = target_code_hash()
        try:
            found = _shipped(key) or (stored if stored and stored.code_hash == current else _find(problem))
        except InputError:  # The reference fitter declines the data. The runs stand without it.
            found = Target()
        _targets[problem] = replace(found, code_hash=current)
    return _targets[problem]


@cache
def shipped_problems() -> pd.DataFrame:
    """The standard suite's problems by their keys, with bounds that take too long to prove in a sweep."""
    return pd.read_csv(SHIPPED_PROBLEMS, dtype={"key": str}, float_precision="round_trip").set_index("key")


def _shipped(key: str) -> Target | None:
    if key not in shipped_problems().index:
        return None
    row = shipped_problems().loc[key]
    return Target(best_value=float(row["best_value"]), lower_bound=float(row["lower_bound"]))


def target_code_hash() -> str:
    """A hash of the reference fitter and the proof."""
    return fingerprint(__name__)


def _find(problem: Problem) -> Target:
    if has_proof(problem):
        gap = _ONE_DIODE_GAP if model_of(problem).diodes == 1 else CERTIFIED_GAP / 2
        certificate = certify(problem, gap=gap, seconds=_PROOF_SECONDS)
        return Target(best_value=certificate.best_value, lower_bound=certificate.lower_bound)
    parameters = best_fit(problem)
    return Target(best_value=problem.cost(parameters) if parameters else None)
