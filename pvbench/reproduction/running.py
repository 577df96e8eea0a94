"""Reproducing a paper: its protocol goes through the ordinary sweep, and its script draws the result."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from pvbench.analysis.rendering.folders import make_folder
from pvbench.analysis.rendering.style import pinned_styles
from pvbench.errors import InputError
from pvbench.harness.execution.executors import Executor
from pvbench.harness.sweeper import Sweeper
from pvbench.reproduction.default_report import DefaultReport
from pvbench.reproduction.folder import find_paper
from pvbench.reproduction.output import keep_full_report, refresh_index
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.protocol import Protocol, load_protocol
from pvbench.reproduction.script import Script
from pvbench.reproduction.sweeps import Key
from pvbench.results.trial import Trial

Builder = Callable[[Paper], None]


def reproduce(
    paper: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    data: Mapping[str, str | os.PathLike[str]] | None = None,
    workers: int | None = None,
) -> pd.DataFrame:
    """Run a paper's protocol without a store, write ``OUT/PAPER/report.html``, and return the verdicts.

    Args:
        paper: the name of a bundled paper, or the path of a folder with a ``protocol.yaml``.
        out: the folder of the reports.
        quick: a reduced run. A full report that it would replace is moved to ``OUT/PAPER/full``.
        data: files that replace reconstructed data, by the names that the report lists.
        workers: how many cores to use; all by default.

    Returns:
        The rows of ``verdicts.csv``, one for each printed value.
    """
    if not isinstance(paper, str | os.PathLike):
        raise InputError(f"paper must be the name of a bundled paper or the path of a folder, not {paper!r}.")
    protocol = load_protocol(find_paper(paper), quick=quick, data=data)
    build = load_builder(protocol)
    make_folder(Path(out))
    trials, _ = run_protocol(protocol, Sweeper(Executor(workers=workers)))
    return draw(protocol, build, trials, Path(out))


def load_builder(protocol: Protocol) -> Builder:
    """What fills the paper's report, once it has checked all that can be checked before the trials run."""
    if (file := protocol.folder.script) is None:
        return DefaultReport(protocol).build
    script = Script(protocol.folder, file)
    script.check_files(protocol.files)
    return script.build


def run_protocol(protocol: Protocol, sweeper: Sweeper) -> tuple[dict[Key, Trial], int]:
    """The protocol's trials, and how many of them were already stored. One that it lists twice runs once."""
    distinct = {(plan.setup.key, plan.runs): plan for plan in protocol.plans.values()}
    with sweeper.results(list(distinct.values())) as finished:
        results = dict(zip(distinct, finished, strict=True))
    trials = {key: results[plan.setup.key, plan.runs].require() for key, plan in protocol.plans.items()}
    return trials, sum(results[plan.setup.key, plan.runs].skipped for plan in protocol.plans.values())


def draw(protocol: Protocol, build: Builder, trials: dict[Key, Trial], out: Path) -> pd.DataFrame:
    """Write the report, and return the verdicts."""
    folder = out.resolve() / protocol.folder.name  # A script runs in another working directory.
    if protocol.quick:
        keep_full_report(folder)
    paper = Paper(protocol, trials, folder)
    with pinned_styles(_algorithm_labels(protocol)):
        build(paper)
    verdicts = paper.finish()
    refresh_index(out)
    return verdicts


def _algorithm_labels(protocol: Protocol) -> list[str]:
    """The labels along every axis that is named ``algorithm`` or ``method``."""
    sweeps = protocol.folder.spec.sweeps
    return [
        label
        for sweep, *labels in protocol.plans
        for axis, label in zip(sweeps[sweep].axes, labels, strict=True)
        if axis in ("algorithm", "method")
    ]
