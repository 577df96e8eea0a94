"""What to call the algorithms, datasets and limits of trials, so that different things have different names."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from pvbench.fingerprints import digest
from pvbench.results.trial import Setup, Trial

APPROXIMATION_MARK = "†"
RECONSTRUCTED_MARK = " (reconstructed)"
# Shown for a setting that a trial lacks, which would otherwise pass for today's default.
UNRECORDED = "unrecorded"
_HASH_DIGITS = 6

Details = dict[str, Any]


def algorithm_labels(setups: Sequence[Setup]) -> list[str]:
    """Two setups share a label only if they agree in the settings, the budget, the seed and the code."""
    return _labels(setups, lambda s: s.algorithm + APPROXIMATION_MARK * s.approximation, _algorithm_details)


def dataset_labels(setups: Sequence[Setup]) -> list[str]:
    return _labels(
        setups,
        lambda s: s.dataset + RECONSTRUCTED_MARK * s.reconstructed,
        lambda s: {"data": s.data_hash[:_HASH_DIGITS]},
    )


def part_labels(setups: Sequence[Setup], group: str) -> list[str]:
    """Of the ``model`` or the ``objective``. Each version of a user's function has its own."""
    return _labels(
        setups, lambda s: getattr(s, group), lambda s: {"code": s.own_code.get(group, "")[:_HASH_DIGITS] or "bundled"}
    )


def bounds_labels(setups: Sequence[Setup]) -> list[str]:
    return _labels(
        setups, lambda s: s.bounds, _bounds_details, scope=lambda s: (s.data_hash, s.model, s.own_code.get("model"))
    )


def by_distinct_labels(members: Sequence[tuple[str, Trial]]) -> dict[str, Trial]:
    """The trials by label. Where nothing on record tells two apart, a hash of their results does."""
    counts = Counter(label for label, _ in members)
    return {label if counts[label] == 1 else f"{label} [{_results_hash(trial)}]": trial for label, trial in members}


def _results_hash(trial: Trial) -> str:
    tables = trial.runs.drop(columns="seconds"), trial.traces
    return f"results={digest(trial.setup.key, *(table.to_csv(index=False) for table in tables))[:10]}"


def _algorithm_details(setup: Setup) -> Details:
    run = {"budget": setup.budget, "seed": setup.seed, "trace_parameters": setup.trace_parameters}
    run_and_code = run | {"code": setup.code_hash[:_HASH_DIGITS]}
    # An optimiser may have a setting of its own named seed or budget.
    settings = {f"algorithm.{name}" if name in run_and_code else name: value for name, value in setup.settings.items()}
    return settings | run_and_code


def _bounds_details(setup: Setup) -> Details:
    start = digest(_text(setup.start))[:_HASH_DIGITS] if setup.start else False
    return {**setup.limits, "coordinates": setup.coordinates, "start": start}


def _labels(
    setups: Sequence[Setup],
    name: Callable[[Setup], str],
    details: Callable[[Setup], Details],
    scope: Callable[[Setup], object] = lambda setup: None,
) -> list[str]:
    """Each setup's name, followed by the details in which its namesakes within the scope differ."""
    namesakes = defaultdict(list)
    for setup in setups:
        namesakes[name(setup), scope(setup)].append(details(setup))
    varying = {group: _varying(found) for group, found in namesakes.items()}
    labels = []
    for setup in setups:
        keys, own = varying[name(setup), scope(setup)], details(setup)
        shown = [f"{key}={keys[key](value)}" for key, value in own.items() if key in keys]
        shown += [f"{key}={UNRECORDED}" for key in sorted(keys.keys() - own.keys())]
        labels.append(f"{name(setup)} ({', '.join(shown)})" if shown else name(setup))
    return labels


def _varying(found: Sequence[Details]) -> dict[str, Callable[[Any], str]]:
    """The keys whose values differ, each with a way to print them that keeps 1 and "1" apart."""
    varying: dict[str, Callable[[Any], str]] = {}
    for key in set().union(*found):
        printed = {_text(each[key]): str(each[key]) for each in found if key in each}
        if len(printed) > 1 or any(key not in each for each in found):
            varying[key] = str if len(set(printed.values())) == len(printed) else repr
    return varying


def _text(value: Any) -> str:
    return json.dumps(value, sort_keys=True)
