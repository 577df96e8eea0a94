"""Section 4.2: the GA beside two local methods, and without its seed."""

from typing import Any

import numpy as np
import pandas as pd

from pvbench import Problem
from pvbench.experiments.bastidas2017.limits import guess_of, raw_guess
from pvbench.paper_tools import Paper, Printed, Verdict
from pvbench.reports.bastidas2017.terms import AXES, nsse_of, typical_run

_LONG_GA, _PLAIN_QN = "PM, whole budget", "QN, unscaled"
_UNSEEDED = ("PM, 100 in the ranges", "PM, 100 unseeded")
_TABLE = "Table 5, compared"


def add_methods(paper: Paper) -> None:
    def judge(label: tuple[str, str], irradiance: str, printed: Printed) -> Verdict:
        key = ("methods", label[0], irradiance, label[1])
        scored = Problem(paper.problem(*key).dataset, objective="nsse")
        runs = [scored.cost(run) for _, run in paper.trial(*key).runs.iterrows()]
        why = "" if label[1] == "PM" else "SciPy's solver stands in for MATLAB's, whose settings are not given."
        return paper.by_runs(printed, scored.cost(typical_run(paper.trial(*key))), runs, stand_in=why)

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
    _judge(paper, table, largest=printed.xs("PM", level=1).astype(float).max(axis=None))


def _row(paper: Paper, temperature: str, irradiance: str) -> dict[str, Any]:
    problem, trials = (
        paper.problem("methods", temperature, irradiance, "PM"),
        paper.trials("methods", temperature, irradiance),
    )
    sets = {"guess": guess_of(problem)} | {method: typical_run(trial) for method, trial in trials.items()}
    unphysical = [AXES[name].split()[0] for name, value in raw_guess(problem.dataset).items() if not value > 0]
    errors = {name: nsse_of(problem, own) for name, own in sets.items()}
    return {"°C": temperature, "W/m²": irradiance, **errors, "guess set to its limit": ", ".join(unphysical)}


def _judge(paper: Paper, nsse: pd.DataFrame, largest: float) -> None:
    ratio = {name: (nsse[name] / nsse["optimum"]).median() for name in ("guess", "PM", _LONG_GA, "TR")}
    paper.claim(
        "The GA finds parameters that fit the five points closely, at any irradiance and temperature.",
        nsse["PM"] <= largest,
        test=f"In each condition: the NSSE is at most the largest that the paper prints for the GA, {largest} %.",
        evidence=f"The NSSE is {nsse['PM'].min():.2g} to {nsse['PM'].max():.2g} %. "
        f"The median NSSE is {ratio['guess']:.2g} times the optimum's for the seed, {ratio['PM']:.2g} times for "
        f"the GA, and {ratio[_LONG_GA]:.2g} times if the GA uses its whole budget.",
        table=_TABLE,
    )
    wins = {name: nsse["PM"] < nsse[name] for name in ("QN", _PLAIN_QN)}
    depends = (
        " So this depends on settings that the paper leaves open." if wins["QN"].sum() != wins[_PLAIN_QN].sum() else ""
    )
    paper.claim(
        "The GA has lower errors than a quasi-Newton method from the same guess.",
        pd.concat(wins),
        test="In each condition, against each of two quasi-Newton settings: the GA's NSSE is lower.",
        evidence=f"Of {len(nsse)} conditions, it is lower in {wins[_PLAIN_QN].sum()} if quasi-Newton works in raw "
        f"units, and in {wins['QN'].sum()} if its variables are scaled.{depends}",
        table=_TABLE,
    )
    in_ranges, anywhere = (nsse[name] / nsse["PM"] for name in _UNSEEDED)
    paper.claim(
        "With about 100 members, the GA reaches such errors without the guess.",
        np.minimum(in_ranges, anywhere) <= 2,
        test="In each condition: with its whole budget and the better of two ways to start, its NSSE is at most twice "
        "that of the seeded GA.",
        evidence=f"Its median NSSE is {in_ranges.median():.2g} times as large if it starts in the ranges of eq. 13–17, "
        f"and {anywhere.median():,.0f} times if it starts anywhere. MATLAB documents only the idea of its mutation, so "
        "our version of that may cause a shortfall.",
        table=_TABLE,
    )
