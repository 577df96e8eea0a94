"""The report of a paper that has no script: each sweep's results, and verdicts on the table that it names."""

from typing import Any

import pandas as pd

from pvbench.analysis.rendering import plots
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, comparisons_of
from pvbench.errors import InputError, unknown
from pvbench.printed import Printed
from pvbench.reproduction.paper import Paper, as_printed
from pvbench.reproduction.protocol import Protocol
from pvbench.reproduction.sweeps import Key
from pvbench.reproduction.verdicts import STATISTICS, Verdict, by_runs, by_statistic, stand_in, unless_unattainable
from pvbench.results.trial import Trial

_ILLUSTRATED_PROBLEMS = 3  # of each sweep


class DefaultReport:
    """It reads and checks the printed tables at once, so that a mistake in them is found before anything runs."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol, self._sweeps = protocol, protocol.folder.spec.sweeps
        self._printed = {name: self._read(name, each.printed) for name, each in self._sweeps.items() if each.printed}

    def build(self, paper: Paper) -> None:
        paper.text(f"This is the default report. For tests of significance, run: pvbench report {self._protocol.study}")
        for name, sweep in self._sweeps.items():
            trials = {key[1:]: paper.trial(*key) for key in self._protocol.plans if key[0] == name}
            paper.section(name, reconstructed=any(trial.setup.reconstructed for trial in trials.values()))
            if name in self._printed:
                _judge(paper, name, str(sweep.printed).removesuffix(".csv"), self._printed[name], len(sweep.axes))
            _add_tables(paper, name, list(sweep.axes), trials)
            _add_figures(paper, name, list(trials.values()))
        if not self._printed:
            paper.finding("Nothing is judged, because no sweep of the protocol names a table with the key printed.")

    def _read(self, sweep: str, name: str) -> pd.DataFrame:
        """The table, without the rows whose trials a quick run leaves out."""
        folder, axes = self._protocol.folder, len(self._sweeps[sweep].axes)
        table = folder.printed(name, labels=max(axes, 1))
        plans = {key: plan for key, plan in self._protocol.plans.items() if key[0] == sweep}
        if self._protocol.quick and self._sweeps[sweep].quick.axes:
            table = table.loc[[_key(sweep, label, axes) in plans for label in table.index]]
        try:
            for label, cells in table.iterrows():
                if (key := _key(sweep, label, axes)) not in plans:
                    raise unknown("row", ",".join(key[1:]), (",".join(each[1:]) for each in plans))
                known = (*STATISTICS, "value", *plans[key].problem.limits)
                for column, text in cells[cells != ""].items():
                    if column not in known:
                        raise unknown("column", column, known)
                    if column == "std" and plans[key].runs < 2:
                        raise InputError("The column std needs at least two runs.")
                    as_printed(text, ", ".join((*key[1:], column)))
        except InputError as error:
            raise InputError(f"In the table {name} of {folder.name}: {error}") from None
        return table


def _key(sweep: str, label: Any, axes: int) -> Key:
    """A sweep without axes has one trial, whatever the row is called."""
    return (sweep, *(label if isinstance(label, tuple) else (label,))[:axes])


def _judge(paper: Paper, sweep: str, name: str, printed: pd.DataFrame, axes: int) -> None:
    def judge(label: Any, column: str, value: Printed) -> Verdict:
        trial = paper.trial(*_key(sweep, label, axes))
        if column in STATISTICS:
            verdict = by_statistic(value, trial.values, column, stand_in=stand_in(trial))
        else:
            verdict = by_runs(value, trial.best[column], trial.runs[column], stand_in=stand_in(trial))
        is_cost = column in (*STATISTICS, "value") and column != "std"
        bound = trial.target.lower_bound if is_cost and not trial.setup.reconstructed else None
        return unless_unattainable(value, verdict, bound, "inside the trial's limits")

    paper.beside(name, "The printed values, and ours.", printed, judge)


def _add_tables(paper: Paper, sweep: str, axes: list[str], trials: dict[Key, Trial]) -> None:
    spreads, best = [], []
    for labels, trial in trials.items():
        row: dict[str, Any] = dict(zip(axes, labels, strict=True)) or {"sweep": sweep}
        spreads.append({**row, "runs": len(trial.runs), "budget": trial.setup.budget, **trial.spread(), **row})
        best.append(row | {name: trial.best[name] for name in ("value", *trial.setup.limits) if name not in row})
    paper.table(f"{sweep}, results", "The objective's final values over all runs.", pd.DataFrame(spreads), digits=7)
    paper.table(f"{sweep}, parameters", "The best run of each trial.", pd.DataFrame(best), digits=7)


def _add_figures(paper: Paper, sweep: str, trials: list[Trial]) -> None:
    comparisons = comparisons_of(trials)
    if len(comparisons) > _ILLUSTRATED_PROBLEMS:
        paper.text(f"Only the first {_ILLUSTRATED_PROBLEMS} of this sweep's {len(comparisons)} problems have figures.")
    for number, comparison in enumerate(comparisons[:_ILLUSTRATED_PROBLEMS], start=1):
        note = f" {APPROXIMATION_NOTE}" * any(trial.setup.approximation for trial in comparison.trials.values())
        caption = f"{comparison.title}: median and quartiles. {comparison.describe_target()}{note}"
        figure = plots.convergence(comparison.trials, comparison.best_known)
        paper.figure(f"{sweep}, convergence {number}", caption, figure)
        label, trial = min(comparison.trials.items(), key=lambda item: item[1].values.min())
        paper.figure(f"{sweep}, fit {number}", f"{comparison.title}: the best run.", plots.fit({label: trial}))
