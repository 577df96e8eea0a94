"""Reproducing a paper: its protocol goes through the ordinary sweep, and its script draws the result."""

import importlib
import os
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from pvbench.analysis.rendering.folders import make_folder, read_own_page
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table
from pvbench.harness.execution.executors import Executor, Pool, open_pool
from pvbench.harness.execution.sweep import TrialStore, sweep
from pvbench.harness.trial import Trial
from pvbench.reproduction.paper import QUICK_WARNING, Paper
from pvbench.reproduction.protocol import PAPERS, Key, Protocol, load_protocol
from pvbench.reproduction.verdicts import MEANINGS

_INDEX = "index.html"


def reproduce(
    paper: str,
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    data: Mapping[str, str | os.PathLike[str]] | None = None,
    workers: int | None = None,
) -> pd.DataFrame:
    """Run a paper's protocol without a store, write ``OUT/PAPER/report.html``, and return the verdicts.

    Args:
        quick: a reduced run.
        data: files that replace reconstructed data, by the names that the report lists.
        workers: how many cores to use; all by default.
    """
    protocol = prepare(paper, quick=quick, data=data)
    make_folder(Path(out))
    with open_pool(Executor(workers=workers)) as pool:
        trials, _ = run_protocol(protocol, pool)
    return draw(protocol, trials, Path(out))


def prepare(paper: str, *, quick: bool, data: Mapping[str, object] | None) -> Protocol:
    """The protocol, after the script too has checked the files that only it reads."""
    protocol = load_protocol(paper, quick=quick, data=data)
    if check := getattr(importlib.import_module(f"pvbench.reports.{paper}"), "check_files", None):
        check(protocol.files)
    return protocol


def run_protocol(
    protocol: Protocol,
    pool: Pool,
    store: TrialStore | None = None,
    *,
    force: bool = False,
    advance: Callable[[int], object] = lambda runs: None,
) -> tuple[dict[Key, Trial], int]:
    """The protocol's trials, and how many of them were already stored. One that it lists twice runs once."""
    distinct = {(plan.setup.key, plan.runs): plan for plan in protocol.plans.values()}
    advance(sum(plan.runs for plan in protocol.plans.values()) - sum(plan.runs for plan in distinct.values()))
    results = dict(zip(distinct, sweep(distinct.values(), pool, store, force=force, advance=advance), strict=True))
    trials = {key: results[plan.setup.key, plan.runs].require() for key, plan in protocol.plans.items()}
    return trials, sum(results[plan.setup.key, plan.runs].skipped for plan in protocol.plans.values())


def draw(protocol: Protocol, trials: dict[Key, Trial], out: Path) -> pd.DataFrame:
    paper = Paper(protocol, trials, out / protocol.name)
    importlib.import_module(f"pvbench.reports.{protocol.name}").build(paper)
    verdicts = paper.finish()
    _refresh_index(out)
    return verdicts


def count_verdicts(verdicts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {"paper": paper} | {name: int((table["verdict"] == name).sum()) for name in MEANINGS}
        for paper, table in verdicts.items()
    )


def write_index(verdicts: Mapping[str, pd.DataFrame], out: Path, *, quick: bool) -> Path:
    page = Page(out, "Five papers, reproduced", name=_INDEX)
    if quick:
        page.warning("These include reduced runs (--quick). Do not cite their verdicts.")
    table = Table("verdict-counts", "Verdicts on each paper's published figures.", count_verdicts(verdicts))
    page.table(table, links=[f"{paper}/report.html" for paper in verdicts])
    page.bullets([f"{name}: {meaning}." for name, meaning in MEANINGS.items()])
    return page.save()


def _refresh_index(out: Path) -> None:
    """If an index was written here before, make it agree with the reports that are here now."""
    if read_own_page(out / _INDEX):
        papers = [paper for paper in PAPERS if (out / paper / "verdicts.csv").is_file()]
        quick = any(QUICK_WARNING in read_own_page(out / paper / "report.html") for paper in papers)
        write_index({paper: pd.read_csv(out / paper / "verdicts.csv") for paper in papers}, out, quick=quick)
