"""What to call the algorithms, datasets and limits of trials, so that different things have different names."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from pvbench.algorithms.description import describe
from pvbench.fingerprints import digest
from pvbench.options import load_option, ready_algorithms, target_of_option
from pvbench.results.trial import Setup, Trial

APPROXIMATION_MARK = "†"
RECONSTRUCTED_MARK = " (reconstructed)"
# Shown for a setting that a trial lacks, which would otherwise pass for today's default.
UNRECORDED = "unrecorded"
# By class: the settings that replace its defaults in a ranking. One descent would leave most of the budget unused.
RANKED_SETTINGS = {f"pvbench.algorithms.{name}": {"restarts": True} for name in ("QuasiNewton", "TrustRegion")}
_HASH_DIGITS = 6

Detail = Callable[[Setup], dict[str, Any]]


def algorithm_labels(setups: Sequence[Setup]) -> list[str]:
    """Two setups share a label only if they agree in the settings, the budget, the seed and the code."""
    names = [setup.algorithm + (APPROXIMATION_MARK if setup.approximation else "") for setup in setups]
    return _labels(setups, names, _ALGORITHM_DETAILS)


def labels_beside_defaults(setups: Sequence[Setup]) -> list[str]:
    """For a ranking, where a plain bundled name stands for that optimiser with its defaults, be it present or not."""
    names = [setup.algorithm for setup in setups]
    return _labels(setups, names, _ALGORITHM_DETAILS, always=_departures_from_bundled)


def dataset_labels(setups: Sequence[Setup]) -> list[str]:
    names = [setup.dataset + (RECONSTRUCTED_MARK if setup.reconstructed else "") for setup in setups]
    return _labels(setups, names, [lambda setup: {"data": setup.data_hash[:_HASH_DIGITS]}])


def part_labels(setups: Sequence[Setup], group: str) -> list[str]:
    """Of the ``model`` or the ``objective``. Each version of a user's function has its own."""
    details: list[Detail] = [
        lambda setup: {"source": setup.origins.get(group, "bundled")},
        lambda setup: setup.own_settings.get(group, {}),
        lambda setup: {"code": setup.own_code.get(group, "")[:_HASH_DIGITS] or "bundled"},
    ]
    return _labels(setups, [getattr(setup, group) for setup in setups], details)


def bounds_labels(setups: Sequence[Setup]) -> list[str]:
    names = [setup.bounds for setup in setups]
    return _labels(setups, names, [_limits], scope=lambda s: (s.data_hash, s.model, s.own_code.get("model")))


def by_distinct_labels(members: Sequence[tuple[str, Trial]]) -> dict[str, Trial]:
    """The trials by label. Where nothing on record tells two apart, a hash of their results does."""
    counts = Counter(label for label, _ in members)
    return {label if counts[label] == 1 else f"{label} [{_results_hash(trial)}]": trial for label, trial in members}


def _results_hash(trial: Trial) -> str:
    tables = trial.runs.drop(columns="seconds"), trial.traces
    return f"results={digest(trial.setup.key, *(table.to_csv(index=False) for table in tables))[:10]}"


def _source(setup: Setup) -> dict[str, Any]:
    return {"source": setup.origins.get("algorithm", UNRECORDED)}


def _settings_and_code(setup: Setup) -> dict[str, Any]:
    run: dict[str, Any] = {"budget": setup.budget, "seed": setup.seed, "trace_parameters": setup.trace_parameters}
    run |= {"seed_per_problem": setup.seed_per_problem, "stop_gap": setup.stop_gap}
    run_and_code = run | {"code": setup.code_hash[:_HASH_DIGITS]}
    # An optimiser may have a setting of its own named seed or budget.
    settings = {f"algorithm.{name}" if name in run_and_code else name: value for name, value in setup.settings.items()}
    return settings | run_and_code


_ALGORITHM_DETAILS: list[Detail] = [_source, _settings_and_code, lambda s: {"state": s.state_hash[:_HASH_DIGITS]}]


def _departures_from_bundled(setup: Setup) -> dict[str, Any]:
    if setup.algorithm not in ready_algorithms():
        return {}
    if setup.origins["algorithm"] != target_of_option("algorithm", setup.algorithm):
        return _source(setup)
    defaults = describe(load_option("algorithm", setup.algorithm)()).settings
    defaults |= RANKED_SETTINGS.get(setup.origins["algorithm"], {})
    return {name: value for name, value in setup.settings.items() if value != defaults.get(name)}


def _limits(setup: Setup) -> dict[str, Any]:
    start = digest(_text(setup.start))[:_HASH_DIGITS] if setup.start else False
    return {**setup.limits, "coordinates": setup.coordinates, "start": start}


def _labels(
    setups: Sequence[Setup],
    names: Sequence[str],
    details: Sequence[Detail],
    always: Detail = lambda setup: {},
    scope: Callable[[Setup], object] = lambda setup: None,
) -> list[str]:
    """Each name, followed by what tells it from its namesakes within the scope.

    Args:
        details: from the most telling to the least. Each separates only what the earlier ones leave alike, so a hash
            appears only where nothing plainer differs.
        always: what is shown even without a namesake.
    """
    shown = [[f"{key}={value}" for key, value in always(setup).items()] for setup in setups]
    for detail in details:
        groups = [(name, scope(setup), *own) for name, setup, own in zip(names, setups, shown, strict=True)]
        namesakes = defaultdict(list)
        for group, setup in zip(groups, setups, strict=True):
            namesakes[group].append(detail(setup))
        varying = {group: _varying(found) for group, found in namesakes.items()}
        for group, setup, own in zip(groups, setups, shown, strict=True):
            keys, values = varying[group], detail(setup)
            own += [f"{key}={keys[key](value)}" for key, value in values.items() if key in keys]
            own += [f"{key}={UNRECORDED}" for key in sorted(keys.keys() - values.keys())]
    return [f"{name} ({', '.join(own)})" if own else name for name, own in zip(names, shown, strict=True)]


def _varying(found: Sequence[dict[str, Any]]) -> dict[str, Callable[[Any], str]]:
    """The keys whose values differ, each with a way to print them that keeps 1 and "1" apart."""
    varying: dict[str, Callable[[Any], str]] = {}
    for key in set().union(*found):
        printed = {_text(each[key]): str(each[key]) for each in found if key in each}
        if len(printed) > 1 or any(key not in each for each in found):
            varying[key] = str if len(set(printed.values())) == len(printed) else repr
    return varying


def _text(value: Any) -> str:
    return json.dumps(value, sort_keys=True)
