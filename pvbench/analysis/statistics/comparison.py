"""Which trials may be compared, how they rank, and what makes a comparison unfair."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvbench.analysis.statistics.ties import mean_ranks_of, merge_ties
from pvbench.arrays import Floats
from pvbench.harness.execution.targets import target_code_hash
from pvbench.results import labels
from pvbench.results.labels import APPROXIMATION_MARK
from pvbench.results.trial import CERTIFIED_GAP, OF_THE_DATA, SUCCESS_TOLERANCE, Target, Trial, success_threshold

APPROXIMATION_NOTE = f"{APPROXIMATION_MARK} An approximation: the method could not be checked against its source."


class ProblemLabels(NamedTuple):
    dataset: str = ""
    model: str = ""
    objective: str = ""
    bounds: str = ""


@dataclass(frozen=True)
class Comparison:
    """The trials on one problem, by the labels of their algorithms."""

    trials: dict[str, Trial]
    problem: ProblemLabels = field(default_factory=ProblemLabels)
    tolerance: float = SUCCESS_TOLERANCE

    @property
    def first(self) -> Trial:
        return next(iter(self.trials.values()))

    @property
    def title(self) -> str:
        return " · ".join(self.problem)

    @cached_property
    def _targets(self) -> list[Target]:
        """Those from today's fitter and proof, if there are any. An older bound may have been corrected since."""
        targets = [trial.target for trial in self.trials.values()]
        return [target for target in targets if target.code_hash == target_code_hash()] or targets

    @property
    def best_known(self) -> float:
        """The least of the reference fit and every run."""
        found = [float(trial.values.min()) for trial in self.trials.values()]
        references = [target.best_value for target in self._targets]
        return min(value for value in found + references if value is not None)

    @property
    def lower_bound(self) -> float | None:
        bounds = [target.lower_bound for target in self._targets]
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def certified(self) -> bool:
        return self.lower_bound is not None and self.lower_bound >= self.best_known * (1 - CERTIFIED_GAP)

    @property
    def success_threshold(self) -> float:
        return success_threshold(self.best_known, self.tolerance)

    def describe_target(self) -> str:
        unit = f" {self.first.setup.unit}".rstrip()
        value = f"{self.best_known:.9e}{unit}"
        if self.certified:
            return f"Best known {value}, certified: the limits allow nothing below {self.lower_bound:.9e}{unit}."
        has_reference = any(trial.target.best_value is not None for trial in self.trials.values())
        if not has_reference:
            return f"Best known {value}, not certified: from these runs alone, as this problem has no reference fit."
        return f"Best known {value}, not certified: from the reference fit and these runs."

    @cached_property
    def medians(self) -> dict[str, float]:
        """Of each trial's runs. Those that tie are made equal."""
        medians = merge_ties(np.array([np.median(trial.values) for trial in self.trials.values()]))
        return dict(zip(self.trials, medians.tolist(), strict=True))

    @cached_property
    def places(self) -> dict[str, int]:
        """For each trial, how many are better: by the median, then the mean, then the mean rank of the runs.

        This is the one rule behind the order of the tables, the mean ranks and the choice of the baseline.
        """
        samples = [trial.values for trial in self.trials.values()]
        medians, means = self.medians.values(), merge_ties(np.array([sample.mean() for sample in samples]))
        pooled = mean_ranks_of(merge_ties(np.concatenate(samples)))
        mean_ranks = map(np.mean, np.split(pooled, np.cumsum([sample.size for sample in samples[:-1]], dtype=int)))
        scores = list(zip(medians, means, mean_ranks, strict=True))
        ordered = sorted(scores)
        return {label: bisect_left(ordered, score) for label, score in zip(self.trials, scores, strict=True)}

    def ranked(self) -> dict[str, Trial]:
        """The trials from the best to the worst. Those that tie go by their labels."""
        return {label: self.trials[label] for label in sorted(self.trials, key=lambda own: (self.places[own], own))}


def comparisons_of(trials: Sequence[Trial], tolerance: float = SUCCESS_TOLERANCE) -> list[Comparison]:
    """The trials grouped by problem. Those that differ in any way get different labels."""
    trials = _without_repeats(trials)
    setups = [trial.setup for trial in trials]
    parts = (labels.part_labels(setups, group) for group in ("model", "objective"))
    problems = map(ProblemLabels, labels.dataset_labels(setups), *parts, labels.bounds_labels(setups))
    grouped: dict[tuple[ProblemLabels, str], list[tuple[str, Trial]]] = defaultdict(list)
    for trial, problem, algorithm in zip(trials, problems, labels.algorithm_labels(setups), strict=True):
        grouped[problem, trial.setup.problem_key].append((algorithm, trial))
    return [
        Comparison(labels.by_distinct_labels(members), problem, tolerance) for (problem, _), members in grouped.items()
    ]


def fairness_warnings(comparisons: Sequence[Comparison]) -> list[str]:
    warnings = []
    signs: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    hashes, codes = defaultdict(set), defaultdict(set)
    for comparison in comparisons:
        hashes[comparison.first.setup.dataset].add(comparison.first.setup.data_hash)
        budgets = sorted({trial.setup.budget for trial in comparison.trials.values()})
        if len(budgets) > 1:
            warnings.append(
                f"{comparison.title}: the trials differ in budget, from {budgets[0]:,} to {budgets[-1]:,} "
                "evaluations, so their final values are not a fair comparison."
            )
        for label, trial in comparison.trials.items():
            codes[trial.setup.algorithm].add(trial.setup.code_hash)
            outside = int(trial.runs["outside_limits"].sum())
            if outside and "outside" not in trial.warnings:
                warnings.append(f"{comparison.title}: {label} spent {outside:,} evaluations outside the limits.")
            for kind, text in trial.warnings.items():
                signs["The data" if kind == OF_THE_DATA else label, kind][comparison.title] = text
    warnings += [of_many_problems(label, texts) for (label, _), texts in signs.items()]
    warnings += [
        f"The trials of {name} were made by different code, whose defaults may differ too. "
        "Each version is treated as an algorithm of its own."
        for name, found in codes.items()
        if len(found) > 1
    ]
    return (
        warnings
        + _warnings_of_rules(comparisons)
        + [
            f"The trials on {name} differ in their data. Each version of it is treated as a problem of its own."
            for name, found in hashes.items()
            if len(found) > 1
        ]
    )


def of_many_problems(label: str, texts: Mapping[str, str]) -> str:
    """One warning about an optimiser, from those of one kind by their problems."""
    problem, text = next(iter(texts.items()))
    more = f" The same holds on {len(texts) - 1} more problem{'s' if len(texts) > 2 else ''}." if len(texts) > 1 else ""
    return f"{label}, on {problem}: {text}{more}"


def _warnings_of_rules(comparisons: Sequence[Comparison]) -> list[str]:
    trials = {label: trial for comparison in comparisons for label, trial in comparison.trials.items()}
    warnings = []
    if len({trial.track for trial in trials.values()}) > 1:
        informed = [f"{label} saw the {trial.track}" for label, trial in trials.items() if trial.track != "cost"]
        warnings.append(
            f"These optimisers are in different tracks: {', '.join(informed)}. One that sees the errors learns more "
            "from an evaluation, and one that sees the model works outside the budget."
        )
    if gap := max(trial.setup.stop_gap or 0 for trial in trials.values()):
        warnings.append(f"Runs stopped within {gap:g} of the best known value, so a smaller difference means nothing.")
    return warnings


def _without_repeats(trials: Sequence[Trial]) -> list[Trial]:
    """The trials, leaving out any whose runs are all in another one.

    Equal setups do not prove that: an optimiser can hold state that no setup records.
    """
    kept: list[Trial] = []
    indices_by_key: dict[str, list[int]] = defaultdict(list)
    for trial in trials:
        indices = indices_by_key[trial.setup.key]
        for index in indices:
            shorter, longer = sorted((trial, kept[index]), key=lambda each: len(each.runs))
            if _is_part_of(shorter, longer):
                kept[index] = longer
                break
        else:
            indices.append(len(kept))
            kept.append(trial)
    return kept


def _is_part_of(part: Trial, whole: Trial) -> bool:
    """Whether each run of the first trial is in the second, with the same result reached in the same way."""

    def results(table: pd.DataFrame) -> Floats:
        shared = table[table["seed"].isin(part.runs["seed"])]
        return shared.drop(columns="seconds", errors="ignore").to_numpy(dtype=float)

    pairs = (part.runs, whole.runs), (part.traces, whole.traces)
    return all(np.array_equal(results(first), results(second), equal_nan=True) for first, second in pairs)
