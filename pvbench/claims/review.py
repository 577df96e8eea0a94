"""Checking claims as ``pvbench certify`` does, one or a whole table, with each outcome as plain data."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from pvbench.claims.judgement import ClaimCheck, ClaimedValue, check_claims
from pvbench.claims.table import Reading, Row
from pvbench.data.dataset import data_hash, warnings_of
from pvbench.errors import InputError
from pvbench.fitting.proof.certificate import Certificate, has_proof
from pvbench.problems.problem import Problem, model_of, own_functions

Outcome = dict[str, Any]

_ONE_DIODE_GAP, _GAP = 1e-5, 1e-4


class Effort(NamedTuple):
    """Of each proof. Without a gap, it follows from the model."""

    gap: float | None
    seconds: float

    def on(self, problem: Problem) -> dict[str, float]:
        usual = _ONE_DIODE_GAP if model_of(problem).diodes == 1 else _GAP
        return {"gap": usual if self.gap is None else self.gap, "seconds": self.seconds}


def review_table(
    rows: Sequence[Row], compose: Callable[[list[str]], Problem], effort: Effort, advance: Callable[[float], object]
) -> list[Outcome]:
    """Each row is judged as if it were alone, by the most favourable of its readings.

    Args:
        compose: gives the problem for a row's overrides.
        advance: counts finished rows. Reading a row counts as half of it.
    """
    outcomes: dict[int, Outcome] = {}
    untried: dict[int, list[Reading]] = {}
    for row in rows:
        try:
            untried[row.number] = row.readings(compose)
            advance(0.5)
        except InputError as error:
            outcomes[row.number] = {"error": str(error)}
            advance(1)

    while untried:
        readings = {number: own.pop(0) for number, own in untried.items()}
        for number, outcome in _review(readings, effort):
            earlier = outcomes.get(number)
            # Of two that fail alike, the one with the wider limits says more.
            if not earlier or _favour(outcome) >= _favour(earlier):
                outcomes[number] = outcome
            if not untried[number] or outcome.get("verdict") == "attainable":
                del untried[number]
                advance(0.5)
    return [{"row": row.number, "labels": row.labels} | outcomes[row.number] for row in rows]


def _review(readings: Mapping[int, Reading], effort: Effort) -> Iterator[tuple[int, Outcome]]:
    """By the rows' numbers. Rows that pose the very same problem share its proofs."""
    groups: dict[object, dict[int, Reading]] = defaultdict(dict)
    for number, reading in readings.items():
        groups[_what_is_proven(reading.claims[0].problem)][number] = reading
    for group in groups.values():
        claims = [claim for reading in group.values() for claim in reading.claims]
        try:
            checks = iter(list(check_claims(claims, **effort.on(claims[0].problem))))
        except InputError as error:
            yield from ((number, {"error": str(error)}) for number in group)
            continue
        for number, reading in group.items():
            outcomes = [outcome_of_claim(claim, next(checks)) for claim in reading.claims]
            yield number, max(outcomes, key=_favour) | {"assumed": reading.assumed}


def _favour(outcome: Outcome) -> int:
    return (None, "unattainable", "undecided", "attainable").index(outcome.get("verdict"))


def outcome_of_proof(problem: Problem, certificate: Certificate) -> Outcome:
    names = {name: getattr(problem, name) for name in ("model", "objective", "bounds", "limits")}
    of_the_data = {"dataset": problem.dataset.name, "warnings": warnings_of(problem.dataset)}
    return of_the_data | names | asdict(certificate) | {"gap": certificate.gap}


def outcome_of_claim(claim: ClaimedValue, check: ClaimCheck) -> Outcome:
    judged = {name: getattr(check, name) for name in ("verdict", "summary", "verdicts", "findings")}
    rescoring = {"rescoring": asdict(check.rescoring)} if check.rescoring else {}
    return outcome_of_proof(claim.problem, check.certificate) | {"claim": claim.value.text} | judged | rescoring


def _what_is_proven(problem: Problem) -> tuple[object, ...]:
    """A proof covers both RMSEs, in any coordinates. The search that stands in for one does not."""
    own_code = [function.snapshot.hash for function in own_functions(problem).values()]
    searched = () if has_proof(problem) else (problem.objective, problem.coordinates, *own_code)
    return data_hash(problem.dataset), *warnings_of(problem.dataset), problem.model, str(problem.limits), *searched
