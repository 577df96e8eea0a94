"""Published values, and perhaps their parameters, checked against certificates."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pvbench.claims.explanations import Neighbours
from pvbench.claims.rescoring import RMSES, Rescoring, favourable_reading, rescore
from pvbench.data.dataset import curves_of
from pvbench.errors import InputError
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.branching import smallest_gap
from pvbench.fitting.proof.certificate import Certificate, certify_from, has_proof
from pvbench.printed import Printed
from pvbench.problems.problem import Problem, objective_of, variant_of

Attainability = Literal["unattainable", "attainable", "undecided"]

_WORDS = {"residual_rmse": "the residual RMSE", "current_rmse": "the RMSE of the solved current"}
# Rounding moves each residual by several units in the last place of the largest current, since an exponential
# magnifies it. An optimiser then keeps the luckiest of very many such values.
_NOISE_PER_AMPERE = 32 * np.finfo(float).eps
_NEAR = 1e-3  # A claim within this fraction of the other RMSE's optimum looks like that one.
_LOOSEST_GAP = 1e-2
_TELLING_RANGE = 100
_LEAST_PERCENT = 0.0001


@dataclass(frozen=True)
class ClaimedValue:
    """A printed value of a problem's objective, and the parameters that were printed with it, if any."""

    problem: Problem
    value: Printed
    parameters: Mapping[str, Printed] = field(default_factory=dict)
    rescoring: Rescoring | None = field(init=False)

    def __post_init__(self) -> None:
        if self.value.value <= 0:
            raise InputError(f"A claimed error cannot be negative or zero, but is {self.value.text}.")
        vars(self).update(rescoring=rescore(self.problem, self.parameters) if self.parameters else None)


@dataclass(frozen=True, kw_only=True)
class ClaimCheck:
    """Whether a published value can exist, and why.

    Attributes:
        verdict: ``unattainable`` if every value that rounds to the claim is below the proven bound;
            ``attainable`` if a known point is as good as the claim; else ``undecided``.
        findings: the reasons, in sentences.
        certificate: of the problem's own objective.
        rescoring: the printed parameters' scores, if parameters were given.
        summary: the outcome in one line.
        verdicts: the verdict under each RMSE, or under the problem's objective if that is another.
    """

    verdict: Attainability
    findings: list[str]
    certificate: Certificate
    rescoring: Rescoring | None
    summary: str = ""
    verdicts: dict[str, Attainability] = field(default_factory=dict)


def check_claim(
    problem: Problem,
    claim: str,
    parameters: Mapping[str, str] | None = None,
    *,
    gap: float = 1e-4,
    seconds: float = 45.0,
) -> ClaimCheck:
    """Decide whether a published value of the problem's objective can exist. An RMSE is judged as both kinds.

    Args:
        problem: the data, the model, the objective and the limits that the value is for.
        claim: the value as printed, in the objective's unit. Give text, because trailing zeros tell how it was rounded.
        parameters: the published parameters, likewise, in SI units at the terminals.
        gap: as for ``certify``, for each proof. It narrows by itself if the claim needs it.
        seconds: the most seconds for each proof.

    Returns:
        The verdict, with a summary of one line and the reasons.
    """
    printed = {name: Printed(text) for name, text in (parameters or {}).items()}
    return next(check_claims([ClaimedValue(problem, Printed(claim), printed)], gap=gap, seconds=seconds))


def check_claims(claims: Sequence[ClaimedValue], *, gap: float, seconds: float) -> Iterator[ClaimCheck]:
    """Claims on the same data, model and limits, under either RMSE. They share one proof for each."""
    problems = {claim.problem.objective: claim.problem for claim in claims}
    first, claimed = claims[0].problem, set(problems)
    if has_proof(first):
        problems = {name: problems.get(name) or variant_of(first, objective=name) for name in RMSES}
    values = [claim.value for claim in claims]
    certificates = {
        name: _certify_for(problem, values, gap if name in claimed else None, seconds)
        for name, problem in problems.items()
    }
    neighbours = {name: Neighbours(problems[name]) for name in claimed}
    return (_Judgement(claim, certificates, neighbours[claim.problem.objective]).result() for claim in claims)


def _certify_for(problem: Problem, values: Sequence[Printed], gap: float | None, seconds: float) -> Certificate:
    """Tight enough to decide each value that a proof can. With no gap of its own, it proves only what they need."""
    gaps = [] if gap is None else [gap]
    if parameters := best_fit(problem) if has_proof(problem) else None:
        best = problem.cost(parameters)
        needed = [(1 - value.most / best) / 2 for value in values if value.most < best]
        gaps += [
            min(each, _LOOSEST_GAP) for each in needed if each > smallest_gap(curves_of(problem.dataset)[0], best) / 2
        ]
        if not gaps:
            return Certificate(parameters=parameters, best_value=best, lower_bound=None)
    return certify_from(problem, parameters, min(gaps), seconds)


class _Judgement:
    def __init__(self, claim: ClaimedValue, certificates: dict[str, Certificate], neighbours: Neighbours) -> None:
        self._claim, self._value, self._objective = claim, claim.value, claim.problem.objective
        self._certificates, self._neighbours = certificates, neighbours
        self._others = [name for name in certificates if name != self._objective]
        largest = max(float(np.abs(curve.current).max()) for curve in curves_of(claim.problem.dataset))
        self._noise = _NOISE_PER_AMPERE * largest

    def result(self) -> ClaimCheck:
        verdicts = {name: self._verdict(name) for name in (self._objective, *self._others)}
        verdict, value = verdicts[self._objective], self._value
        findings = [self._reason(verdict)]
        summary = [f"The claim is {verdict}: {value.text} {self._outcome(self._objective)}."]
        summary += [f"As {_WORDS[name]} it {self._outcome(name, briefly=True)}." for name in self._others]

        if verdict != "attainable" and value.is_cut_off(self._certificates[self._objective].best_value):
            findings.append("The best value gives these digits if it is cut off instead of rounded.")
        if not self._matches(self._objective):
            findings += [hint for name in self._others if (hint := self._mix_up(name, verdict))]
            if self._others:
                findings += self._neighbours.other_data(value, self._noise)
            if self._others and verdict == "unattainable":
                findings += self._neighbours.wider_limits(value)
        if self._claim.rescoring:
            mismatch, details = self._parameters(self._claim.rescoring)
            summary, findings = summary + mismatch, findings + details
        return ClaimCheck(
            verdict=verdict,
            findings=findings,
            certificate=self._certificates[self._objective],
            rescoring=self._claim.rescoring,
            summary=" ".join(summary),
            verdicts=verdicts,
        )

    def _verdict(self, objective: str) -> Attainability:
        certificate = self._certificates[objective]
        if certificate.best_value - self._noise <= self._value.most:
            return "attainable"
        is_excluded = certificate.lower_bound is not None and self._value.most < certificate.lower_bound
        return "unattainable" if is_excluded else "undecided"

    def _matches(self, objective: str) -> bool:
        best = self._certificates[objective].best_value
        return self._value.meets(best - self._noise, best + self._noise)

    def _outcome(self, objective: str, *, briefly: bool = False) -> str:
        """What the claim does, as the end of a sentence."""
        certificate, verdict = self._certificates[objective], self._verdict(objective)
        best = f"{certificate.best_value:.6e} {objective_of(self._claim.problem).unit}".rstrip()
        is_proven = has_proof(self._claim.problem)
        kind = "optimum" if is_proven else "best known value"
        optimum = f"the {kind}, {best}" if briefly else f"the {kind} of {_WORDS.get(objective, objective)}, {best}"
        if self._matches(objective):
            return f"matches {optimum}"
        distance = _percent(self._value.value, certificate.best_value)
        if verdict == "attainable":
            return f"{'is attainable,' if briefly else 'is'} {distance} above {optimum}"
        if verdict == "unattainable":
            return f"{'is unattainable,' if briefly else 'is'} {distance} below {optimum}, and below the proven bound"
        if self._value.is_cut_off(certificate.best_value):
            return f"has the digits of {optimum}, cut off instead of rounded"
        why = "but not below the proven bound" if is_proven else "and there is no proof for this model and objective"
        return f"is {distance} below {optimum}, {why}"

    def _reason(self, verdict: Attainability) -> str:
        stands_for = f"{self._value.text} stands for at most {self._value.most:.{max(10, len(self._value.text))}g}"
        if verdict == "unattainable":
            return f"{stands_for}, below the proven bound for these limits."
        if verdict == "undecided":
            return f"{stands_for}: below the best known value, but not proven impossible."
        if self._certificates[self._objective].best_value > self._value.most:
            return f"{stands_for}, which is the optimum to within the noise of double precision."
        return f"{stands_for}, and a point inside the limits reaches that."

    def _mix_up(self, other: str, verdict: Attainability) -> str | None:
        best = self._certificates[other].best_value
        is_near = self._matches(other) or abs(self._value.value - best) <= _NEAR * best
        if not is_near and verdict != "unattainable":
            return None
        if self._verdict(other) != "attainable":
            also_below = f"It is also below the best value of {_WORDS[other]}, {best:.9e} A."
            return None if verdict == "attainable" else also_below
        relation = "matches" if self._matches(other) else "is near" if is_near else "is within reach of"
        return (
            f"It {relation} {_WORDS[other]} ({other}), whose best is {best:.9e} A. "
            "The two RMSEs are often mixed up, and cannot be compared."
        )

    def _parameters(self, rescoring: Rescoring) -> tuple[list[str], list[str]]:
        """A sentence for the summary if the parameters do not give the claim, and the findings."""
        problem, parameters, value = self._claim.problem, self._claim.parameters, self._value
        findings = [
            f"The printed parameters score {rescoring.residual_rmse:.4e} A as residual_rmse and "
            f"{rescoring.current_rmse:.4e} A as current_rmse.",
            f"Outside the limits: {', '.join(rescoring.outside_limits)}."
            if rescoring.outside_limits
            else "They lie inside the limits.",
        ]
        if reading := favourable_reading(problem, parameters, value, self._noise):
            findings.append(f"They give the claim {reading}. That is a favourable reading, not the printed one.")
        for name in sorted(rescoring.ranges, key=lambda name: name != self._objective):
            least, most = rescoring.ranges[name]
            explains = "can" if value.meets(least - self._noise, most + self._noise) else "cannot"
            findings.append(
                f"Their rounding allows a {name} of {least:.4e} to {most:.4e} A, so it {explains} explain the claim."
            )
        if all(most > _TELLING_RANGE * least for least, most in rescoring.ranges.values()):
            findings.append("So few digits say little. Write a value that is exact with more, such as 1.000000.")
        if reading is not None:
            return [], findings
        score = problem.cost({name: printed.value for name, printed in parameters.items()})
        digits = 4 if abs(score / value.value - 1) > _NEAR else 9
        mismatch = [f"The printed parameters do not give the claimed value: they score {score:.{digits}e}."]
        mismatch += [f"They do give it as {_WORDS[name]}." for name in self._others if rescoring.explains(value, name)]
        return mismatch, findings


def _percent(value: float, best: float) -> str:
    """How far the value is from the best."""
    percent = 100 * abs(value / best - 1) if best else math.inf
    if percent < _LEAST_PERCENT:
        return f"less than {_LEAST_PERCENT:g} %"
    return "far" if percent == math.inf else f"{percent:,.0f} %" if percent >= 100 else f"{percent:.2g} %"
