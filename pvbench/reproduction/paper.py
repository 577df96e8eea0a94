"""What a paper's script works with: its stored trials, its printed values, and the page that it fills."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.symbols import heading
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.data.curve import Curve
from pvbench.data.dataset import curves_of
from pvbench.harness.trial import Trial
from pvbench.physics.circuit import Circuit
from pvbench.printed import Printed
from pvbench.problems.problem import Problem
from pvbench.reproduction.protocol import Key, Protocol, folder_of
from pvbench.reproduction.verdicts import MEANINGS, Verdict

# Given a row's label, a column's name and the printed value.
Judge = Callable[[Any, str, Printed], Verdict]

QUICK_WARNING = "This is a reduced run (--quick), with fewer runs and trials. Do not cite its verdicts."
_VERDICT_COLUMNS = ("item", "published", "reproduced", "verdict", "reason")


class Paper:
    def __init__(self, protocol: Protocol, trials: dict[Key, Trial], folder: Path) -> None:
        self.protocol, self._trials = protocol, trials
        self.page = Page(folder, f"{protocol.name}: {protocol.title}")
        self._verdicts: list[tuple[Any, ...]] = []
        self._findings: list[str] = []
        self._omissions: list[str] = []
        self._reconstructed = False

    def trial(self, *key: str) -> Trial:
        """By the sweep's name and a label from each of its axes."""
        return self._trials[key]

    def problem(self, *key: str) -> Problem:
        return self.protocol.plans[key].problem

    def best_fit(self, *key: str) -> tuple[Curve, Circuit]:
        """A trial's curve, and the circuit of its best run."""
        problem = self.problem(*key)
        return curves_of(problem.dataset)[0], problem.circuits(self.trial(*key).best)[0]

    def trials(self, *prefix: str) -> dict[str, Trial]:
        """Those along a sweep's last axis, by its labels."""
        return {key[-1]: trial for key, trial in self._trials.items() if key[:-1] == prefix}

    def labels(self, *prefix: str) -> list[str]:
        """The labels along the next axis of a sweep."""
        return list(dict.fromkeys(key[len(prefix)] for key in self._trials if key[: len(prefix)] == prefix))

    def printed(self, name: str, labels: int = 1) -> pd.DataFrame:
        """A published table as text, so that its digits survive, indexed by its first columns."""
        table = pd.read_csv(
            folder_of(self.protocol.name) / f"{name}.csv", dtype=str, comment="#", keep_default_na=False
        )
        return table.set_index(list(table.columns[:labels]))

    def section(self, title: str, *, reconstructed: bool = False) -> None:
        """Start a section. If it rests on reconstructed data, each of its tables and figures says so."""
        self.page.heading(title)
        self._reconstructed = reconstructed

    def finding(self, text: str, *, first: bool = False) -> None:
        """A line for the opening of the report."""
        self._findings.insert(0 if first else len(self._findings), text)

    def omit(self, items: str, reason: str) -> None:
        self._omissions.append(f"{items}: {reason}")

    def table(self, number: str, caption: str, frame: pd.DataFrame, *, digits: int = 5, folded: bool = False) -> None:
        frame = frame.rename(columns=heading)
        table = Table(_file_name(number), self._caption(number, caption), frame, dict.fromkeys(frame.columns, digits))
        self.page.table(table, folded=folded)

    def figure(self, number: str, caption: str, figure: Figure) -> None:
        self.page.figure(_file_name(number), self._caption(number, caption), figure, reconstructed=self._reconstructed)

    def record(self, item: str, printed: Printed, verdict: Verdict) -> None:
        self._verdicts.append((item, printed.text, *verdict))

    def beside(self, number: str, caption: str, printed: pd.DataFrame, judge: Judge, *, digits: int = 5) -> None:
        """A published table with our value and a verdict under each printed one, which are also recorded."""
        rows = []
        for label, cells in printed.iterrows():
            labels = label if isinstance(label, tuple) else (label,)
            theirs = {str(column): Printed(text) for column, text in cells.items() if text}
            verdicts = {column: judge(label, column, value) for column, value in theirs.items()}
            for column, verdict in verdicts.items():
                self.record(", ".join((number, *labels, column)), theirs[column], verdict)
            names = dict(zip(printed.index.names, labels, strict=True))
            blank = dict.fromkeys(names, "")
            rows += [
                names | {"source": "printed"} | {column: value.text for column, value in theirs.items()},
                blank | {"source": "ours"} | {column: verdict.ours for column, verdict in verdicts.items()},
                blank
                | {"source": "verdict"}
                | {column: _short(verdict.verdict) for column, verdict in verdicts.items()},
            ]
        columns = [*printed.index.names, "source", *printed.columns]
        self.table(number, caption, pd.DataFrame(rows, columns=columns), digits=digits)

    def count(self, verdict: str, prefix: str = "") -> int:
        """How many of the items that start with the prefix have this verdict so far."""
        return sum(row[3] == verdict and row[0].startswith(prefix) for row in self._verdicts)

    def finish(self) -> pd.DataFrame:
        """Put the opening in front, write the page and ``verdicts.csv``, and return the verdicts."""
        page, verdicts = self.page, pd.DataFrame(self._verdicts, columns=_VERDICT_COLUMNS)
        body, page.blocks = page.blocks, []
        page.text(self.protocol.citation)
        if self.protocol.quick:
            page.warning(QUICK_WARNING)
        page.bullets(self._findings)
        counts = pd.DataFrame(
            {"verdict": name, "in tables": _short(name), "figures": self.count(name), "meaning": meaning}
            for name, meaning in MEANINGS.items()
        )
        page.table(Table("verdict-counts", "Verdicts on the published figures that this report repeats.", counts))
        page.blocks += body

        page.heading("Data, omissions and verdicts")
        if self.protocol.data:
            page.bullets([self._describe_data(name, meaning) for name, meaning in self.protocol.data.items()])
        page.text("Left out:")
        page.bullets(self._omissions)
        page.table(Table("verdicts", "Every verdict, with its reason.", verdicts, {"reproduced": 6}), folded=True)
        page.csv("verdicts.csv", verdicts)
        page.save()
        return verdicts

    def _caption(self, number: str, caption: str) -> str:
        return f"{number}. {caption}" + " Reconstructed data." * self._reconstructed

    def _describe_data(self, name: str, meaning: str) -> str:
        if name in self.protocol.files:
            return f"{meaning} Read from {Path(self.protocol.files[name]).name}."
        return f"{meaning} Not supplied; --data {name}=FILE does so."


def _short(verdict: str) -> str:
    """The commonest verdict is also the longest, and would make every table wide."""
    return verdict.replace("not_comparable", "n/c")


def _file_name(number: str) -> str:
    return slug(re.sub(r"^Fig\.", "figure", number).lower())
