"""A published value, and perhaps its parameters, checked against a certificate."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from pvbench.errors import InputError, unknown
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof.certificate import Certificate, certify, has_proof
from pvbench.printed import Printed
from pvbench.problems.bounds import Bounds
from pvbench.problems.problem import Problem, model_of

_TELLING_RANGE = 100


@dataclass(frozen=True, kw_only=True)
class Rescoring:
    """Printed parameters, scored again.

    Attributes:
        residual_rmse, current_rmse: at the digits as printed, in A.
        outside_limits: the parameters that lie outside the limits, however they were rounded.
        ranges: for each RMSE, its least and its most over all parameters that round to the printed ones.
    """

    residual_rmse: float
    current_rmse: float
    outside_limits: list[str]
    ranges: dict[str, tuple[float, float]]

    def explains(self, claim: Printed, objective: str) -> bool:
        """Whether some parameters that round to the printed ones have the claimed value."""
        return claim.meets(*self.ranges[objective])


@dataclass(frozen=True, kw_only=True)
class ClaimCheck:
    """
    Attributes:
        verdict: ``unattainable`` if every value that rounds to the claim is below the proven bound;
            ``attainable`` if a known point is as good as the claim; else ``undecided``.
        findings: the reasons, in sentences.
    """

    verdict: Literal["unattainable", "attainable", "undecided"]
    findings: list[str]
    certificate: Certificate
    rescoring: Rescoring | None


def check_claim(
    problem: Problem,
    claim: str,
    parameters: Mapping[str, str] | None = None,
    *,
    gap: float = 1e-4,
    seconds: float = 45.0,
) -> ClaimCheck:
    """Decide whether a published value of the problem's objective can exist.

    Args:
        claim: the value as printed. Give text, because trailing zeros tell how it was rounded.
        parameters: the published parameters, likewise, in SI units at the terminals.
        gap, seconds: as for ``certify``. The gap narrows by itself if the claim needs it.
    """
    printed = Printed(claim)
    if printed.value <= 0:
        raise InputError(f"A claimed error cannot be negative or zero, but is {printed.text}.")
    rescoring = rescore(problem, {name: Printed(text) for name, text in parameters.items()}) if parameters else None
    if (best := best_fit(problem)) and printed.most < problem.cost(best):
        gap = min(gap, (1 - printed.most / problem.cost(best)) / 2)
    certificate = certify(problem, gap=gap, seconds=seconds)

    stands_for = f"{printed.text} stands for at most {printed.most:.10g}"
    verdict: Literal["unattainable", "attainable", "undecided"]
    if certificate.best_value <= printed.most:
        verdict, findings = "attainable", [f"{stands_for}, and a point inside the limits reaches that."]
    elif certificate.lower_bound is not None and printed.most < certificate.lower_bound:
        verdict, findings = "unattainable", [f"{stands_for}, below the proven bound for these limits."]
    else:
        verdict, findings = ("undecided", [f"{stands_for}: below the best known value, but not proven impossible."])
    if verdict != "attainable":
        if certificate.best_value < printed.most + printed.rounding:
            findings.append("The best value gives these digits if it is cut off instead of rounded.")
        findings += _mix_up(problem, printed)
    if rescoring:
        findings += _describe(rescoring, printed, problem.objective)
    return ClaimCheck(verdict=verdict, findings=findings, certificate=certificate, rescoring=rescoring)


def rescore(problem: Problem, parameters: Mapping[str, Printed]) -> Rescoring:
    for name in parameters.keys() - problem.limits.keys():
        raise unknown(f"parameter of {problem.model}:", name, problem.limits)
    values = {name: printed.value for name, printed in parameters.items()}
    box = {name: (max(printed.least, 0), max(printed.most, 0)) for name, printed in parameters.items()}
    scores, ranges = {}, {}
    for objective in ("residual_rmse", "current_rmse"):
        scored = _variant(problem, objective, problem.limits)
        scores[objective] = scored.cost(values)
        # On so small a box the RMSE is as good as convex, and so is highest at a corner.
        points = [dict(zip(box, corner, strict=True)) for corner in itertools.product(*box.values())]
        if min(values.values()) >= 0:
            points.append(best_fit(_variant(problem, objective, box)) or values)
        costs = [scores[objective], *map(scored.cost, points)]
        ranges[objective] = (min(costs), max(costs))
    limits = problem.limits
    outside = [name for name, p in parameters.items() if p.most < limits[name][0] or p.least > limits[name][1]]
    return Rescoring(**scores, outside_limits=outside, ranges=ranges)


def _variant(problem: Problem, objective: str, limits: Mapping[str, tuple[float, float]]) -> Problem:
    return Problem(problem.dataset, model=model_of(problem), objective=objective, bounds=Bounds(limits=limits))


def _mix_up(problem: Problem, claim: Printed) -> list[str]:
    if not has_proof(problem):
        return []
    solved = _variant(problem, "current_rmse", problem.limits)
    best = solved.cost(best_fit(solved) or {})
    if claim.most < best:
        return [f"It is also below the best known RMSE of the solved current, {best:.9e} A."]
    relation = "matches" if claim.least <= best else "is within reach of"
    return [
        f"It {relation} the RMSE of the solved current (current_rmse), whose best is {best:.9e} A. "
        "The two RMSEs are often mixed up, and cannot be compared."
    ]


def _describe(rescoring: Rescoring, claim: Printed, objective: str) -> list[str]:
    findings = [
        f"The printed parameters score {rescoring.residual_rmse:.4e} A as residual_rmse and "
        f"{rescoring.current_rmse:.4e} A as current_rmse.",
        f"Outside the limits: {', '.join(rescoring.outside_limits)}."
        if rescoring.outside_limits
        else "They lie inside the limits.",
    ]
    for name in sorted(rescoring.ranges, key=lambda name: name != objective):
        least, most = rescoring.ranges[name]
        explains = "can" if rescoring.explains(claim, name) else "cannot"
        findings.append(
            f"Their rounding allows a {name} of {least:.4e} to {most:.4e} A, so it {explains} explain the claim."
        )
    if all(most > _TELLING_RANGE * least for least, most in rescoring.ranges.values()):
        findings.append("So few digits say little. Write a value that is exact with more, such as 1.000000.")
    return findings
