"""What a paper's script works with: its stored trials, its printed values, and the page that it fills.

The members of ``Paper`` that docs/paper-scripts.md lists are public API.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering import plots
from pvbench.analysis.rendering.names import heading
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.analysis.statistics.comparison import comparisons_of
from pvbench.data.curve import Curve
from pvbench.data.dataset import curves_of
from pvbench.errors import InputError, unknown
from pvbench.physics.circuit import Circuit
from pvbench.printed import Printed
from pvbench.problems.problem import Problem
from pvbench.reproduction import verdicts as rules
from pvbench.reproduction.claims import CLAIM_RULE, CLAIMS, HeadlineClaim, Outcomes, for_reading, judge_claim
from pvbench.reproduction.contests import is_lower
from pvbench.reproduction.differences import (
    SMALL_DIFFERENCE,
    like_printed,
    note_on_stand_ins,
    relative_difference,
    size_of,
    verdict_cell,
)
from pvbench.reproduction.figures import Lines, line_panels
from pvbench.reproduction.protocol import Protocol
from pvbench.reproduction.sweeps import Key
from pvbench.reproduction.verdicts import MEANINGS, Verdict
from pvbench.results.trial import Trial

# Given a row's label, a column's name and the printed value.
Judge = Callable[[Any, str, Printed], Verdict]

QUICK_WARNING = "This is a reduced run (--quick), with fewer runs and trials. Do not cite its verdicts."
VERDICTS = "verdicts.csv"
_VERDICT_COLUMNS = ("item", "published", "reproduced", "verdict", "reason", "difference", "size")


class Paper:
    """
    Attributes:
        quick: whether this is a reduced run.
        files: the path of each file that the user supplied, by its name under ``data`` in the protocol.
        symbols: a column's heading by its name, where the paper has a symbol of its own. A script may add to it.
    """

    # As methods, so that a user's script needs to import nothing.
    number = staticmethod(Printed)
    by_digits = staticmethod(rules.by_digits)
    by_runs = staticmethod(rules.by_runs)
    by_statistic = staticmethod(rules.by_statistic)
    by_interval = staticmethod(rules.by_interval)
    is_lower = staticmethod(is_lower)
    unless_unattainable = staticmethod(rules.unless_unattainable)
    stand_in = staticmethod(rules.stand_in)

    def __init__(self, protocol: Protocol, trials: dict[Key, Trial], out: Path) -> None:
        self.quick, self.files = protocol.quick, protocol.files
        self.protocol, self._spec, self._trials = protocol, protocol.folder.spec, trials
        self._page = Page(out, f"{protocol.folder.name}: {self._spec.title}")
        self._verdicts: list[tuple[Any, ...]] = []
        self._claims: list[HeadlineClaim] = []
        self._tables: dict[str, str] = {}  # the anchor of each number
        self._findings: list[str] = []
        self._omissions: list[str] = []
        self._reconstructed = False
        self.symbols: dict[str, str] = {}

    def trial(self, *key: str) -> Trial:
        """By the sweep's name and a label from each of its axes."""
        return self._trials[self._whole(key)]

    def problem(self, *key: str) -> Problem:
        """The problem that a trial solved."""
        return self.protocol.plans[self._whole(key)].problem

    def best_fit(self, *key: str) -> tuple[Curve, Circuit]:
        """A trial's curve, and the circuit of its best run."""
        problem = self.problem(*key)
        return curves_of(problem.dataset)[0], problem.circuits(self.trial(*key).best)[0]

    def trials(self, *prefix: str) -> dict[str, Trial]:
        """Those along a sweep's last axis, by its labels."""
        return {label: self.trial(*prefix, label) for label in self.labels(*prefix)}

    def labels(self, *prefix: str) -> list[str]:
        """The labels along the next axis of a sweep."""
        if not (labels := self._after(self._checked(prefix))):
            raise InputError(f"{prefix} is a single trial, so no axis follows it. Leave out its last label.")
        return labels

    def printed(self, name: str, labels: int = 1) -> pd.DataFrame:
        """The folder's ``NAME.csv`` as text, so that its digits survive, indexed by its first columns."""
        return self.protocol.folder.printed(name, labels)

    def fit_figure(self, *key: str) -> Figure:
        """The data, and the I-V and P-V curves of the best run of a trial, or of each along a sweep's last axis."""
        return plots.fit(self._to_draw(key))

    def convergence_figure(self, *key: str) -> Figure:
        """The gap to the best known value against evaluations, for a trial or for each along a sweep's last axis."""
        trials = self._to_draw(key)
        comparison, *others = comparisons_of(list(trials.values()))
        if others:
            raise InputError(f"The trials of {key} solve different problems, so they have no best value in common.")
        return plots.convergence(trials, comparison.best_known)

    def line_figure(self, lines: Lines, x_label: str, y_label: str, *, log_y: bool = False) -> Figure:
        """A line for each label, from its x and y values."""
        return line_panels({y_label: lines}, x_label, log=[y_label] if log_y else [])

    def section(self, title: str, *, reconstructed: bool = False) -> None:
        """Start a section. If it rests on reconstructed data, each of its tables and figures says so."""
        self._page.heading(title)
        self._reconstructed = reconstructed

    def text(self, text: str) -> None:
        """A paragraph."""
        self._page.text(text)

    def warning(self, text: str) -> None:
        """A paragraph that stands out."""
        self._page.warning(text)

    def finding(self, text: str, *, first: bool = False) -> None:
        """A line for the opening of the report."""
        self._findings.insert(0 if first else len(self._findings), text)

    def omit(self, items: str, reason: str) -> None:
        """Say, at the end of the report, what it leaves out and why."""
        self._omissions.append(f"{items}: {reason}")

    def table(self, number: str, caption: str, frame: pd.DataFrame, *, digits: int = 5, folded: bool = False) -> None:
        """Show the frame's columns, and write them as CSV and LaTeX. A folded table opens only on a click."""
        frame = frame.rename(columns=lambda name: self.symbols.get(name) or heading(name))
        table = Table(_file_name(number), self._caption(number, caption), frame, dict.fromkeys(frame.columns, digits))
        self._tables.setdefault(number, self._page.table(table, folded=folded))

    def figure(self, number: str, caption: str, figure: Figure) -> None:
        """Show any Matplotlib figure, and write it as PNG and PDF."""
        if self._reconstructed and figure.get_layout_engine() is None:
            figure.set_layout_engine("tight")  # which makes room for the mark
        self._page.figure(_file_name(number), self._caption(number, caption), figure, reconstructed=self._reconstructed)

    def record(self, item: str, printed: Printed, verdict: Verdict) -> None:
        """Add a row to ``verdicts.csv``."""
        if not isinstance(verdict, Verdict):
            raise InputError(f"{item} needs a verdict from a rule such as paper.by_digits, not {verdict!r}.")
        difference = relative_difference(printed, verdict.ours)
        self._verdicts.append((item, printed.text, *verdict, difference, size_of(printed, verdict)))

    def claim(
        self,
        statement: str,
        outcomes: Outcomes | Mapping[str, Outcomes],
        *,
        test: str,
        evidence: str,
        table: str,
        basis: str = "paper",
        control: tuple[str, Outcomes] | None = None,
        carries_over: str = "",
    ) -> None:
        """Add one of the paper's headline claims to the table that opens the report.

        Args:
            statement: the claim as its authors made it, in your own words.
            outcomes: for each test, true if it supports the claim, false if it contradicts it, and None if it shows
                no difference. Where the paper leaves a setting open, give them by reading, such as "at 45 °C".
            test: what must be true for one test to pass.
            evidence: a few sentences, with their numbers.
            table: the number of the report's table that holds the evidence.
            basis: what the tests use: the ``paper``'s data, a ``reconstruction``, or ``other`` measurements.
            control: the name of something that should fail the tests, and its outcomes.
            carries_over: what you find on other modules or at other conditions.
        """
        judged = judge_claim(
            statement,
            outcomes,
            test=test,
            evidence=evidence,
            table=table,
            basis=basis,
            control=control,
            carries_over=carries_over,
        )
        self._claims.append(judged)

    def beside(self, number: str, caption: str, printed: pd.DataFrame, judge: Judge, *, digits: int = 5) -> None:
        """A published table with our value and a verdict under each printed one, which are also recorded."""
        rows, judged = [], {}
        # With as many digits all down a column, our values keep their order.
        least_digits = {str(column): _most_digits(texts) for column, texts in printed.items()}
        for label, cells in printed.iterrows():
            labels = label if isinstance(label, tuple) else (label,)
            item = ", ".join(map(str, (number, *labels)))
            lines: dict[str, dict[str, Any]] = {"printed": {}, "ours": {}, "verdict": {}}
            for column, text in ((str(column), text) for column, text in cells.items() if text):
                value = as_printed(text, f"{item}, {column}")
                verdict = judge(label, column, value)
                self.record(f"{item}, {column}", value, verdict)
                judged[f"{item}, {column}"] = verdict
                lines["printed"][column] = value.text
                lines["ours"][column] = like_printed(value, verdict.ours, least_digits[column])
                lines["verdict"][column] = verdict_cell(value, verdict)
            names = dict(zip(printed.index.names, labels, strict=True))
            rows += [
                (names if source == "printed" else dict.fromkeys(names, "")) | {"source": source} | line
                for source, line in lines.items()
                if source != "verdict" or any(line.values())
            ]
        frame = pd.DataFrame(rows, columns=[*printed.index.names, "source", *printed.columns], dtype=object)
        self.table(number, caption + note_on_stand_ins(judged), frame, digits=digits)

    def count(self, verdict: str, prefix: str = "") -> int:
        """How many of the items that start with the prefix have this verdict so far."""
        return sum(row[3] == verdict and row[0].startswith(prefix) for row in self._verdicts)

    def finish(self) -> pd.DataFrame:
        """Put the opening in front, write the page and ``verdicts.csv``, and return the verdicts."""
        page, verdicts = self._page, pd.DataFrame(self._verdicts, columns=_VERDICT_COLUMNS)
        body, page.blocks = page.blocks, []
        if self._spec.citation:
            page.text(self._spec.citation)
        if self.quick:
            page.warning(QUICK_WARNING)
        if self._claims:
            self._add_claims()
        page.bullets(self._findings)
        if self._verdicts:
            caption = "Verdicts on the printed values that this report repeats."
            page.table(Table("verdict-counts", caption, _counted(verdicts)), folded=bool(self._claims))
        page.blocks += body

        page.heading("Data, omissions and verdicts")
        if self._spec.data:
            page.bullets([self._describe_data(name, meaning) for name, meaning in self._spec.data.items()])
        if self._omissions:
            page.text("Left out:")
            page.bullets(self._omissions)
        page.table(
            Table("verdicts", "Every verdict, with its reason.", verdicts, {"reproduced": 6, "difference": 2}),
            folded=True,
        )
        page.csv(VERDICTS, verdicts)
        page.save()
        return verdicts

    def _add_claims(self) -> None:
        claims = pd.DataFrame(self._claims)
        for number in set(claims["table"]) - set(self._tables):
            raise unknown("table of a claim:", number, self._tables)
        links = {"Table": [f"#{self._tables[number]}" for number in claims["table"]]}
        self._page.table(Table("claims", f"The paper's claims. {CLAIM_RULE}", for_reading(claims)), links=links)
        self._page.csv(CLAIMS, claims.assign(anchor=[link[1:] for link in links["Table"]]))

    def _after(self, prefix: Key) -> list[str]:
        longer = (key for key in self._trials if len(key) > len(prefix))
        return list(dict.fromkeys(key[len(prefix)] for key in longer if key[: len(prefix)] == prefix))

    def _checked(self, prefix: tuple[object, ...]) -> Key:
        """The labels as text, if some trial's key starts with them."""
        key = tuple(map(str, prefix))
        for depth, label in enumerate(() if key in self._trials else key):
            if label not in (known := self._after(key[:depth])):
                raise unknown(f"label after {key[:depth]}:" if depth else "sweep", label, known)
        return key

    def _whole(self, labels: tuple[object, ...]) -> Key:
        if (key := self._checked(labels)) not in self._trials:
            raise InputError(f"{key} is not yet a trial. Add one of: {', '.join(self._after(key))}.")
        return key

    def _to_draw(self, labels: tuple[object, ...]) -> dict[str, Trial]:
        key = self._checked(labels)
        return {key[-1]: self._trials[key]} if key in self._trials else self.trials(*key)

    def _caption(self, number: str, caption: str) -> str:
        return f"{number}. {caption}" + " Reconstructed data." * self._reconstructed

    def _describe_data(self, name: str, meaning: str) -> str:
        if name in self.files:
            return f"{meaning} Read from {Path(self.files[name]).name}."
        return f"{meaning} Not supplied; --data {name}=FILE does so."


def as_printed(text: str, item: str) -> Printed:
    """A cell of a printed table. If it is not a number, the message says which cell it is."""
    try:
        return Printed(text)
    except InputError as error:
        raise InputError(f"{item}: {error}") from None


def _most_digits(texts: Iterable[str]) -> int:
    return max((len(re.sub(r"^[-+0.]*|\.|[eE×].*", "", text)) for text in texts), default=0)


def _counted(verdicts: pd.DataFrame) -> pd.DataFrame:
    """How many figures have each verdict, with those that differ split by the size of the difference."""
    limit = f"{100 * SMALL_DIFFERENCE:g} %"
    rows = [(name, (verdicts["verdict"] == name).sum(), meaning) for name, meaning in MEANINGS.items()]
    sizes = [
        ("of these, near", (verdicts["size"] == "small").sum(), f"ours is within {limit} of the printed value"),
        ("of these, further", (verdicts["size"] == "matters").sum(), f"a difference of {limit} or more, which matters"),
    ]
    after = list(MEANINGS).index("differs") + 1
    return pd.DataFrame([*rows[:after], *sizes, *rows[after:]], columns=["verdict", "figures", "meaning"])


def _file_name(number: str) -> str:
    return slug(re.sub(r"^Fig\.", "figure", str(number)).lower())
