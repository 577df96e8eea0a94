"""Published values, and perhaps their parameters, checked against certificates."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pvbench.claims.explanations import Neighbours
from pvbench.claims.measures import Measure, other_measures
from pvbench.claims.rescoring import RMSES, Rescoring, favourable_reading, in_likely_convention, rescore
from pvbench.data.dataset import curves_of
from pvbench.errors import InputError
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.branching import smallest_gap
from pvbench.fitting.proof.certificate import Certificate, certify_from, has_proof, require_complete
from pvbench.printed import Printed
from pvbench.problems.problem import Problem, objective_of, variant_of
from pvbench.results.trial import CERTIFIED_GAP

Attainability = Literal["unattainable", "attainable", "undecided"]

_WORDS = {"residual_rmse": "the residual RMSE", "current_rmse": "the RMSE of the solved current"}
# Rounding moves each residual by several units in the last place of the largest current, since an exponential
# magnifies it. An optimiser then keeps the luckiest of very many such values.
_NOISE_PER_AMPERE = 32 * np.finfo(float).eps
_NEAR = 1e-3  # A claim within this fraction of the other RMSE's optimum looks like that one.
_LOOSEST_GAP = 1e-2
_TELLING_RANGE = 100
_LEAST_PERCENT = 0.0001


@dataclass
class ClaimedValue:
    """A printed value of a problem's objective, and the parameters that were printed with it, if any.

    Attributes:
        convention: in which the parameters were printed, if not in pvbench's.
    """

    problem: Problem
    value: Printed
    parameters: Mapping[str, Printed] = field(default_factory=dict)
    convention: str = field(init=False, default="")
    rescoring: Rescoring | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        if self.value.value <= 0:
            raise InputError(f"A claimed error cannot be negative or zero, but is {self.value.text}.")
        if self.parameters:
            self.parameters, self.convention = in_likely_convention(self.problem, self.parameters)
            self.rescoring = rescore(self.problem, self.parameters)


@dataclass(frozen=True, kw_only=True)
class ClaimCheck:
    """Whether a published value can exist, and why.

    Attributes:
        verdict: ``attainable`` if a known point gives the claim, printed in some ordinary way; ``unattainable`` if
            it is below the proven bound however it was printed; else ``undecided``.
        findings: the reasons, in sentences.
        certificate: of the problem's own objective.
        rescoring: the printed parameters' scores, if parameters were given.
        summary: the outcome in one line.
        verdicts: the verdict if the number is each RMSE in A, or the problem's objective if that is another.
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
    """
    printed = {name: Printed(text) for name, text in (parameters or {}).items()}
    return next(check_claims([ClaimedValue(problem, Printed(claim), printed)], gap=gap, seconds=seconds))


def check_claims(claims: Sequence[ClaimedValue], *, gap: float, seconds: float) -> Iterator[ClaimCheck]:
    """Claims on the same data, model and limits, under either RMSE. They share one proof for each."""
    problems = {claim.problem.objective: claim.problem for claim in claims}
    first, claimed = claims[0].problem, set(problems)
    require_complete(first.dataset)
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
        needed = [(1 - value.ceiling / best) / 2 for value in values if value.ceiling < best]
        gaps += [
            min(each, _LOOSEST_GAP) for each in needed if each > smallest_gap(curves_of(problem.dataset)[0], best) / 2
        ]
        if not gaps:
            return Certificate(parameters=parameters, best_value=best, lower_bound=None)
    return certify_from(problem, parameters, min(gaps), seconds)


def _shortened(value: Printed, best: float) -> str:
    """How the best value gives these digits, if rounding alone does not."""
    if value.is_cut_off(best):
        return "cut off instead of rounded"
    return "rounded to fewer and filled up with zeros" if value.most < best < value.ceiling else ""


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

        measure, objective = self._other_measure()
        if measure and objective:
            best = self._certificates[objective].best_value
            is_certain = measure.matches(value, best)
            if verdict != "attainable":
                verdict = "attainable" if is_certain else "undecided"
            findings[:0] = [f"As an RMSE in A it {self._outcome(self._objective, briefly=True)}."]
            summary = [
                f"The claim is {verdict}: {value.text} {'matches' if is_certain else 'may be'} {measure.name}, which "
                f"is {measure.of(best):.6g} at the best fit of {_WORDS[objective]}. That is not the RMSE in A."
            ]
        elif self._others and not self._matches(self._objective):
            findings += [hint for name in self._others if (hint := self._mix_up(name, verdicts[self._objective]))]
            causes = list(self._neighbours.other_data(value, self._noise))
            if verdict == "unattainable":
                causes += self._neighbours.wider_limits(value)
            findings += causes
            summary += [] if verdict == "attainable" else causes[:1]
        if self._claim.rescoring:
            remarks, details = self._parameters(self._claim.rescoring, measure)
            summary, findings = summary + remarks, findings + details
        return ClaimCheck(
            verdict=verdict,
            findings=findings,
            certificate=self._certificates[self._objective],
            rescoring=self._claim.rescoring,
            summary=" ".join(summary),
            verdicts=verdicts,
        )

    def _other_measure(self) -> tuple[Measure, str] | tuple[None, None]:
        """The one that the claim fits best, and of which RMSE, unless the claim is a likely RMSE itself."""
        bests = {name: each.best_value for name, each in self._certificates.items()}
        if not self._others or any(self._matches(name) for name in bests):
            return None, None
        is_attainable = self._verdict(self._objective) == "attainable"
        candidates = [
            (measure, name)
            for name in (self._objective, *self._others)
            for measure in other_measures(
                variant_of(self._claim.problem, objective=name), self._certificates[name].parameters
            )
            if not is_attainable or (measure.is_common and measure.of(bests[name]) > 100 * bests[name])
        ]
        fitting = [each for each in candidates if each[0].matches(self._value, bests[each[1]])]
        if not any(self._verdict(name) == "attainable" for name in bests) or is_attainable:
            fitting += [each for each in candidates if each[0].is_suspected(self._value, bests[each[1]])]
        return fitting[0] if fitting else (None, None)

    def _verdict(self, objective: str) -> Attainability:
        certificate = self._certificates[objective]
        if certificate.best_value - self._noise < self._value.ceiling:
            return "attainable"
        bound = certificate.lower_bound
        return "unattainable" if bound is not None and self._value.ceiling <= bound else "undecided"

    def _matches(self, objective: str) -> bool:
        best = self._certificates[objective].best_value
        return self._value.may_stand_for(best - self._noise, best + self._noise)

    def _outcome(self, objective: str, *, briefly: bool = False) -> str:
        """What the claim does, as the end of a sentence."""
        certificate, verdict = self._certificates[objective], self._verdict(objective)
        best = f"{certificate.best_value:.6e} {objective_of(self._claim.problem).unit}".rstrip()
        kind = "optimum" if certificate.gap is not None and certificate.gap <= CERTIFIED_GAP else "best known value"
        optimum = f"the {kind}, {best}" if briefly else f"the {kind} of {_WORDS.get(objective, objective)}, {best}"
        if how := _shortened(self._value, certificate.best_value - self._noise):
            return f"has the digits of {optimum}, {how}"
        if self._matches(objective):
            return f"matches {optimum}"
        distance = _percent(self._value.value, certificate.best_value)
        if verdict == "attainable":
            return f"{'is attainable,' if briefly else 'is'} {distance} above {optimum}"
        if verdict == "unattainable":
            return f"{'is unattainable,' if briefly else 'is'} {distance} below {optimum}, and below the proven bound"
        if has_proof(self._claim.problem):
            return f"is {distance} below {optimum}, but not clearly below the proven bound"
        return f"is {distance} below {optimum}, and there is no proof for this model and objective"

    def _reason(self, verdict: Attainability) -> str:
        most = self._value.most if verdict == "attainable" else self._value.ceiling
        stands_for = f"{self._value.text} stands for at most {most:.{max(10, len(self._value.text))}g}"
        if verdict == "unattainable":
            return f"{stands_for}, even if digits were cut off. That is below the proven bound for these limits."
        if verdict == "undecided":
            return f"{stands_for}, even if digits were cut off: below the best known value, but not proven impossible."
        best = self._certificates[self._objective].best_value
        if how := _shortened(self._value, best - self._noise):
            return f"{stands_for} if it was rounded. But the best value gives these digits if they are {how}."
        if best > self._value.most:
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

    def _parameters(self, rescoring: Rescoring, measure: Measure | None) -> tuple[list[str], list[str]]:
        """Sentences for the summary, unless the parameters simply give the claim; and the findings."""
        problem, parameters, value = self._claim.problem, self._claim.parameters, self._value
        remarks = [f"The parameters fit with {self._claim.convention}."] if self._claim.convention else []
        findings = [
            f"The printed parameters score {rescoring.residual_rmse:.4e} A as residual_rmse and "
            f"{rescoring.current_rmse:.4e} A as current_rmse.",
            f"Outside the limits: {', '.join(rescoring.outside_limits)}."
            if rescoring.outside_limits
            else "They lie inside the limits.",
        ]
        if measure:
            return remarks, findings
        if reading := favourable_reading(problem, parameters, value, self._noise):
            findings.append(f"They give the claim {reading}. That is a favourable reading, not the printed one.")
        for name in sorted(rescoring.ranges, key=lambda name: name != self._objective):
            least, most = rescoring.ranges[name]
            explains = "can" if value.may_stand_for(least - self._noise, most + self._noise) else "cannot"
            findings.append(
                f"Their rounding allows a {name} of {least:.4e} to {most:.4e} A, so it {explains} explain the claim."
            )
        if all(most > _TELLING_RANGE * least for least, most in rescoring.ranges.values()):
            findings.append("So few digits say little. Write a value that is exact with more, such as 1.000000.")
        score = problem.cost({name: printed.value for name, printed in parameters.items()})
        distance = abs(score / value.value - 1)
        if reading is None:
            digits = 4 if distance > _NEAR else 9
            remarks += [f"The printed parameters do not give the claimed value: they score {score:.{digits}e}."]
            remarks += [
                f"They do give it as {_WORDS[each]}." for each in self._others if rescoring.explains(value, each)
            ]
        elif distance > _NEAR and not value.meets(score, score):
            remarks += [f"As printed, the parameters score {score:.4e}. Their rounding can explain the difference."]
        return remarks, findings


def _percent(value: float, best: float) -> str:
    """How far the value is from the best."""
    percent = 100 * abs(value / best - 1) if best else math.inf
    if percent < _LEAST_PERCENT:
        return f"less than {_LEAST_PERCENT:g} %"
    return "far" if percent == math.inf else f"{percent:,.0f} %" if percent >= 100 else f"{percent:.2g} %"
