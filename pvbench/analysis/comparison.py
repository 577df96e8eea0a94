"""Which trials may be compared, what to call them, and what makes a comparison unfair."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvbench.analysis.ties import NOISE_FLOOR, merge_ties
from pvbench.arrays import Floats
from pvbench.harness.trial import CERTIFIED_GAP, Setup, Trial

SUCCESS_TOLERANCE = 1e-4
APPROXIMATION_MARK = "†"
APPROXIMATION_NOTE = f"{APPROXIMATION_MARK} An approximation: the method could not be checked against its source."
RECONSTRUCTED_MARK = " (reconstructed)"


@dataclass(frozen=True)
class Contest:
    """The trials on one problem, by the labels of their algorithms."""

    dataset: str
    bounds: str
    trials: dict[str, Trial]
    tolerance: float = SUCCESS_TOLERANCE

    @property
    def first(self) -> Trial:
        return next(iter(self.trials.values()))

    @property
    def title(self) -> str:
        return " · ".join((self.dataset, self.first.setup.model, self.first.setup.objective, self.bounds))

    @property
    def best_known(self) -> float:
        """The least of the reference fit and every run."""
        found = [float(trial.values.min()) for trial in self.trials.values()]
        references = [trial.target.best_value for trial in self.trials.values()]
        return min(value for value in found + references if value is not None)

    @property
    def lower_bound(self) -> float | None:
        bounds = [trial.target.lower_bound for trial in self.trials.values()]
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def certified(self) -> bool:
        return self.lower_bound is not None and self.lower_bound >= self.best_known * (1 - CERTIFIED_GAP)

    @property
    def success_threshold(self) -> float:
        return self.best_known * (1 + self.tolerance) + NOISE_FLOOR

    def describe_target(self) -> str:
        unit = f" {self.first.setup.unit}".rstrip()
        value = f"{self.best_known:.9e}{unit}"
        if self.certified:
            return f"Target {value}, certified: the limits allow nothing below {self.lower_bound:.9e}{unit}."
        source = "these runs" if self.first.target.best_value is None else "the reference fit and these runs"
        return f"Target {value}, not certified: the best known, from {source}."

    def ranked(self) -> dict[str, Trial]:
        """The trials from the lowest median to the highest. Ties go by the mean, then by the sweep's order."""
        items = list(self.trials.items())
        means, medians = (
            merge_ties(np.array([statistic(trial.values) for _, trial in items])) for statistic in (np.mean, np.median)
        )
        return dict(items[index] for index in np.lexsort((means, medians)))


def hitting_times(trial: Trial, threshold: float) -> Floats:
    """The evaluations that each run took to reach the threshold; +∞ if it never did."""
    reached = trial.traces[trial.traces["value"] <= threshold].groupby("seed")["evaluations"].min()
    return reached.reindex(trial.runs["seed"]).to_numpy(dtype=float, na_value=np.inf)


def contests_of(trials: Sequence[Trial], tolerance: float = SUCCESS_TOLERANCE) -> list[Contest]:
    """The trials grouped by problem. Those that differ in any way get different labels."""
    longest = {trial.setup.key: trial for trial in sorted(trials, key=lambda trial: len(trial.runs))}
    trials = [longest[key] for key in dict.fromkeys(trial.setup.key for trial in trials)]
    setups = [trial.setup for trial in trials]
    algorithms = _labels(setups, lambda s: s.algorithm + APPROXIMATION_MARK * s.approximation, _algorithm_details)
    datasets = _labels(
        setups, lambda s: s.dataset + RECONSTRUCTED_MARK * s.reconstructed, lambda s: {"data": s.data_hash[:6]}
    )
    bounds = _labels(setups, lambda s: s.bounds, _bounds_details, scope=lambda s: (s.data_hash, s.model))

    grouped: dict[tuple[str, ...], dict[str, Trial]] = defaultdict(dict)
    for trial, algorithm, dataset, limits in zip(trials, algorithms, datasets, bounds, strict=True):
        grouped[dataset, limits, trial.setup.model, trial.setup.objective][algorithm] = trial
    return [Contest(dataset, limits, members, tolerance) for (dataset, limits, *_), members in grouped.items()]


def fairness_warnings(contests: Sequence[Contest]) -> list[str]:
    warnings = []
    hashes = defaultdict(set)
    for contest in contests:
        hashes[contest.first.setup.dataset].add(contest.first.setup.data_hash)
        budgets = sorted({trial.setup.budget for trial in contest.trials.values()})
        if len(budgets) > 1:
            warnings.append(
                f"{contest.title}: the trials differ in budget, from {budgets[0]:,} to {budgets[-1]:,} "
                "evaluations, so their final values are not a fair comparison."
            )
        for label, trial in contest.trials.items():
            if outside := int(trial.runs["outside_limits"].sum()):
                warnings.append(f"{contest.title}: {label} spent {outside:,} evaluations outside the limits.")
    return warnings + [
        f"The trials on {name} differ in their data. Each version of it is treated as a problem of its own."
        for name, found in hashes.items()
        if len(found) > 1
    ]


def _algorithm_details(setup: Setup) -> dict[str, Any]:
    run = {"budget": setup.budget, "seed": setup.seed, "trace_parameters": setup.trace_parameters}
    return setup.settings | run | {"code": setup.code_hash[:6]}


def _bounds_details(setup: Setup) -> dict[str, Any]:
    return {**setup.limits, "coordinates": setup.coordinates, "start": bool(setup.start)}


def _labels(
    setups: Sequence[Setup],
    name: Callable[[Setup], str],
    details: Callable[[Setup], dict[str, Any]],
    scope: Callable[[Setup], object] = lambda setup: None,
) -> list[str]:
    """Each setup's name, followed by the details in which its namesakes within the scope differ."""
    namesakes = defaultdict(list)
    for setup in setups:
        namesakes[name(setup), scope(setup)].append(details(setup))
    varying = {
        group: {key for key in set().union(*found) if len({json.dumps(each.get(key)) for each in found}) > 1}
        for group, found in namesakes.items()
    }
    labels = []
    for setup in setups:
        keys = varying[name(setup), scope(setup)]
        shown = ", ".join(f"{key}={value}" for key, value in details(setup).items() if key in keys)
        labels.append(f"{name(setup)} ({shown})" if shown else name(setup))
    return labels
