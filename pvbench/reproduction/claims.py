"""A paper's headline claims, and the one rule that gives each its verdict."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

CLAIMS = "claims.csv"
CLAIM_VERDICTS = ("holds", "partly", "fails", "untested")
CLAIM_RULE = (
    "Each claim is put to the tests that its row states. It holds if it passes all of them, fails if it passes none, "
    "and holds partly otherwise. It is untested if the data to test it is not available to us."
)


class HeadlineClaim(NamedTuple):
    """
    Attributes:
        claim: what the paper says, in our words.
        test: what must be true for one test to pass.
        table: the number of the table that holds the evidence.
    """

    claim: str
    verdict: str
    passed: int
    tests: int
    evidence: str
    test: str
    table: str


def judge_claim(statement: str, outcomes: Iterable[object], *, test: str, evidence: str, table: str) -> HeadlineClaim:
    passed = [bool(outcome) for outcome in outcomes]
    verdict = "untested" if not passed else "holds" if all(passed) else "partly" if any(passed) else "fails"
    return HeadlineClaim(statement, verdict, sum(passed), len(passed), evidence, test, table)


def for_reading(claims: pd.DataFrame) -> pd.DataFrame:
    """The columns of ``claims.csv`` as a page shows them."""
    passed = [f"{row.passed} of {row.tests}" if row.tests else None for row in claims.itertuples()]
    shown = claims.assign(passed=passed)[["claim", "verdict", "evidence", "test", "passed", "table"]]
    return shown.set_axis(["Claim", "Verdict", "Evidence", "Test", "Passed", "Table"], axis="columns")
