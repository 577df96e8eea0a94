"""A paper's headline claims, and the rules that give each its verdict. They are the same for every paper."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from pvbench.errors import unknown

# For each test: true if it supports the claim, false if it contradicts it, and None if it shows no difference.
Outcomes = Iterable[object]

CLAIMS = "claims.csv"
CLAIM_VERDICTS = ("holds", "partly", "fails", "untested")
BASES = {"paper": "the paper's data", "reconstruction": "a reconstruction", "other": "other measurements"}
CLAIM_RULE = (
    "A verdict is for the paper's own device and conditions, under the reading that suits the claim best. A claim "
    "holds if its tests support it and none contradicts it, fails if it is the other way round, and holds partly if "
    "both happen. It is untested if no test decides, or if a control that should fail passes too. What we find beyond "
    "the paper changes no verdict."
)
_BEST_FIRST = ("holds", "partly", "untested", "fails")


class HeadlineClaim(NamedTuple):
    """
    Attributes:
        claim: what the paper says, in our words.
        test: what must be true for one test to pass.
        table: the number of the table that holds the evidence.
        basis: the data that the verdict rests on.
        readings, control: how each of those fared, in sentences.
        carries_over: what we find on other modules or at other conditions.
    """

    claim: str
    verdict: str
    passed: int
    tests: int
    evidence: str
    test: str
    table: str
    basis: str
    readings: str
    control: str
    carries_over: str


class _Tally(NamedTuple):
    passed: int
    failed: int
    tests: int

    @classmethod
    def of(cls, outcomes: Outcomes) -> "_Tally":
        decided = [None if outcome is None else bool(outcome) for outcome in outcomes]
        return cls(decided.count(True), decided.count(False), len(decided))

    @property
    def verdict(self) -> str:
        if self.passed:
            return "partly" if self.failed else "holds"
        return "fails" if self.failed else "untested"

    def __str__(self) -> str:
        if self.tests == 1:
            return "passes" if self.passed else "fails" if self.failed else "shows no difference"
        undecided = self.tests - self.passed - self.failed
        passes = f"passes {self.passed} of {self.tests} tests"
        return f"{passes}, with no difference shown in {undecided}" if undecided else passes


def judge_claim(
    statement: str,
    outcomes: Outcomes | Mapping[str, Outcomes],
    *,
    test: str,
    evidence: str,
    table: str,
    basis: str,
    control: tuple[str, Outcomes] | None,
    carries_over: str,
) -> HeadlineClaim:
    if basis not in BASES:
        raise unknown("basis of a claim:", basis, BASES)
    by_reading = outcomes if isinstance(outcomes, Mapping) else {"": outcomes}
    tallies = {name: _Tally.of(own) for name, own in by_reading.items()} or {"": _Tally.of([])}
    best = min(tallies.values(), key=lambda tally: (_BEST_FIRST.index(tally.verdict), tally.failed, -tally.passed))
    verdict, on_control = best.verdict, ""
    if control and best.tests:
        tally = _Tally.of(control[1])
        on_control = f"The control, {control[0]}, {tally}."
        if tally.verdict == "holds" and best.passed:
            verdict, on_control = "untested", f"{on_control} So this test cannot tell."
    rests_on, readings = BASES[basis] if best.tests else "", _describe(tallies, best)
    return HeadlineClaim(
        statement, verdict, best.passed, best.tests, evidence, test, table, rests_on, readings, on_control, carries_over
    )


def _describe(tallies: Mapping[str, _Tally], best: _Tally) -> str:
    if len(tallies) == 1:
        return ""
    if all(tally.verdict == best.verdict for tally in tallies.values()) and best.verdict != "partly":
        return f"All {len(tallies)} readings agree."
    ordered = sorted(tallies.items(), key=lambda item: item[1] is not best)
    return " ".join(f"{name[0].upper()}{name[1:]}, it {tally}." for name, tally in ordered)


def for_reading(claims: pd.DataFrame) -> pd.DataFrame:
    """The columns of ``claims.csv`` as a page shows them. A file of an earlier release has fewer."""
    claims = claims.reindex(columns=HeadlineClaim._fields).astype(object).fillna("")
    passed = [f"{row.passed} of {row.tests}" if row.tests else "" for row in claims.itertuples()]
    shown = {
        "Claim": claims["claim"],
        "Verdict": claims["verdict"],
        "Rests on": claims["basis"],
        "Evidence": (claims["evidence"] + " " + claims["readings"]).str.strip(),
        "Beyond the paper": claims["carries_over"],
        "Test": (claims["test"] + " " + claims["control"]).str.strip(),
        "Passed": passed,
        "Table": claims["table"],
    }
    return pd.DataFrame(shown)
