"""Section 4.2: the GA beside two local methods, and without its seed."""

from typing import Any

import numpy as np
import pandas as pd

from pvbench import Problem
from pvbench.experiments.bastidas2017.limits import guess_of, raw_guess
from pvbench.paper_tools import Paper, Printed, Verdict
from pvbench.reports.bastidas2017.terms import AXES, STOPS, nsse_of, typical_run

_LONG_GA, _PLAIN_QN = "PM, whole budget", "QN, unscaled"
_QUASI_NEWTON = {_PLAIN_QN: "quasi-Newton works in raw units", "QN": "quasi-Newton is scaled"}
_UNSEEDED = {
    "PM, 100 in the ranges": "starting in the paper's ranges around the guess",
    "PM, 100 unseeded": "starting anywhere inside the limits",
}
_MAGNITUDE = 10  # The paper calls errors similar that differ by up to about this factor.
_TABLE = "Table 5, compared"


def add_methods(paper: Paper) -> None:
    def judge(label: tuple[str, str], irradiance: str, printed: Printed) -> Verdict:
        key = ("methods", label[0], irradiance, label[1])
        ours = nsse_of(paper.problem(*key), typical_run(paper.trial(*key)))
        why = "" if label[1] == "PM" else "SciPy's solver stands in for MATLAB's, whose settings are not given."
        return paper.by_runs(printed, ours, _nsse_of_runs(paper, key), stand_in=why)

    printed = paper.printed("table5", labels=2)
    caption = "NSSE in %, by °C and W/m². PM is the GA, and ours is its run of median cost."
    paper.beside("Table 5", caption, printed, judge, digits=4)
    table = pd.DataFrame(
        _row(paper, temperature, irradiance)
        for temperature in paper.labels("methods")
        for irradiance in paper.labels("methods", temperature)
    )
    caption = (
        "NSSE in % of the guess alone, of each method, and of the optimum of eq. 4. The paper gives no stopping rule "
        "and no settings for QN, so two of each are shown. PM stops after 50 generations without progress, or uses its "
        "whole budget. QN works in units of the guess, or unscaled with a tolerance of 1e-6, as MATLAB does by default."
    )
    paper.table(_TABLE, caption, table, digits=3)
    _judge_the_fit(paper, table, largest=printed.xs("PM", level=1).astype(float).max(axis=None))
    _judge_the_rivals(paper, table, printed.astype(float))
    _judge_without_guess(paper, table)


def _row(paper: Paper, temperature: str, irradiance: str) -> dict[str, Any]:
    problem, trials = (
        paper.problem("methods", temperature, irradiance, "PM"),
        paper.trials("methods", temperature, irradiance),
    )
    sets = {"guess": guess_of(problem)} | {method: typical_run(trial) for method, trial in trials.items()}
    unphysical = [AXES[name].split()[0] for name, value in raw_guess(problem.dataset).items() if not value > 0]
    errors = {name: nsse_of(problem, own) for name, own in sets.items()}
    return {"°C": temperature, "W/m²": irradiance, **errors, "guess set to its limit": ", ".join(unphysical)}


def _all_runs(paper: Paper, method: str) -> list[np.ndarray]:
    """The NSSE in % of every run, for each condition."""
    keys = [("methods", t, g, method) for t in paper.labels("methods") for g in paper.labels("methods", t)]
    return [_nsse_of_runs(paper, key) for key in keys]


def _nsse_of_runs(paper: Paper, key: tuple[str, ...]) -> np.ndarray:
    scored = Problem(paper.problem(*key).dataset, objective="nsse")
    return np.array([scored.cost(run) for _, run in paper.trial(*key).runs.iterrows()])


def _judge_the_fit(paper: Paper, nsse: pd.DataFrame, largest: float) -> None:
    ratio = {name: (nsse[name] / nsse["optimum"]).median() for name in ("guess", *STOPS)}
    paper.claim(
        "The GA finds parameters that fit the five points closely, at any irradiance and temperature.",
        nsse["PM"] <= largest,
        test=f"In each condition: the NSSE is at most the largest that the paper prints for the GA, {largest} %.",
        evidence=f"The NSSE is {nsse['PM'].min():.2g} to {nsse['PM'].max():.2g} %, as low as printed. But the GA "
        f"starts from a guess that is nearly as good. The median NSSE is {ratio['guess']:.0f} times the optimum's for "
        f"the guess, {ratio['PM']:.0f} times for the GA, and {ratio[_LONG_GA]:.2g} times if it uses its whole budget.",
        table=_TABLE,
        control=("the explicit guess alone", nsse["guess"] <= largest),
    )


def _judge_the_rivals(paper: Paper, nsse: pd.DataFrame, printed: pd.DataFrame) -> None:
    runs = {stop: _all_runs(paper, stop) for stop in STOPS}
    wins = {name: (nsse["PM"] < nsse[name]).sum() for name in _QUASI_NEWTON}
    paper.claim(
        "The GA has lower errors than a quasi-Newton method from the same guess.",
        {
            f"{words} and {theirs}": paper.is_lower(zip(runs[stop], nsse[name], strict=True))
            for stop, words in STOPS.items()
            for name, theirs in _QUASI_NEWTON.items()
        }
        | {"by the paper's own Table 5": (printed.xs("PM", level=1) < printed.xs("QN", level=1)).to_numpy().ravel()},
        test="In each condition: the GA's runs end with a lower NSSE.",
        evidence=f"The paper gives no settings for quasi-Newton. The GA's median run is better in {wins[_PLAIN_QN]} of "
        f"{len(nsse)} conditions if quasi-Newton works in raw units, and in {wins['QN']} if its variables are scaled.",
        table=_TABLE,
        control=("the explicit guess alone", nsse["guess"] < nsse[_PLAIN_QN]),
    )
    ratios = (printed.xs("PM", level=1) / printed.xs("TR", level=1)).to_numpy().ravel()
    paper.claim(
        "The GA's errors are close to those of a trust-region method, and of the same magnitude.",
        {"by the paper's own Table 5": ratios < _MAGNITUDE}
        | {
            words: paper.is_lower(zip(runs[stop], _MAGNITUDE * nsse["TR"], strict=True))
            for stop, words in STOPS.items()
        },
        test=f"In each condition: the GA's NSSE is less than {_MAGNITUDE} times that of the trust-region method.",
        evidence=f"In Table 5 it is a median of {np.median(ratios):.1f} times as large, and up to {ratios.max():.0f} "
        f"times. In our runs the median is {(nsse['PM'] / nsse['TR']).median():.0f} times, or "
        f"{(nsse[_LONG_GA] / nsse['TR']).median():.2g} times if the GA uses its whole budget.",
        table=_TABLE,
        control=("the explicit guess alone", nsse["guess"] < _MAGNITUDE * nsse["TR"]),
    )


def _judge_without_guess(paper: Paper, nsse: pd.DataFrame) -> None:
    in_ranges, anywhere = (nsse[name] / nsse["PM"] for name in _UNSEEDED)
    paper.claim(
        "With about 100 members, the GA reaches such errors without the guess.",
        {
            words: paper.is_lower(zip(_all_runs(paper, name), _MAGNITUDE * nsse["PM"], strict=True))
            for name, words in _UNSEEDED.items()
        },
        test=f"In each condition: with its whole budget, its NSSE is under {_MAGNITUDE} times that of the seeded GA.",
        evidence=f"Its median NSSE is {in_ranges.median():.2g} times as large if it starts in the ranges of eq. 13–17, "
        f"which are themselves built around the guess. It is {anywhere.median():,.0f} times as large with no use of "
        "the guess at all. MATLAB documents only the idea of its mutation, so our version may cause that shortfall.",
        table=_TABLE,
    )
