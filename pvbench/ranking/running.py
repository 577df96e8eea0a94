"""Making a ranking, for the command and for Python alike."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pvbench.algorithms.base import Optimiser
from pvbench.analysis.rendering.folders import require_room_for_folder
from pvbench.harness.config.composer import Composer
from pvbench.harness.config.overrides import as_text, key_of
from pvbench.harness.execution.executors import Executor
from pvbench.harness.sweeper import Sweeper
from pvbench.ranking import answer
from pvbench.ranking.entries import Entrant, compose_benchmark, compose_newcomers
from pvbench.ranking.lineup import gather_lineup
from pvbench.ranking.report import write_ranking
from pvbench.ranking.standings import Standings

_log = logging.getLogger("pvbench")


class Ranking:
    """What ``rank`` returns. A notebook shows it as its answer and its table, and ``print`` as the command does.

    Attributes:
        table: ``ranking.csv``, with a row for each optimiser from the best to the worst.
        refused: why each imported file that is not in the table was refused.
    """

    def __init__(self, _standings: Standings) -> None:
        self._standings = _standings
        self.table: pd.DataFrame = _standings.as_csv()
        self.refused: list[str] = _standings.lineup.refusals

    def __repr__(self) -> str:
        return answer.as_text(self._standings)

    def _repr_html_(self) -> str:
        return answer.as_html(self._standings)


def rank(
    optimisers: Iterable[Optimiser | str] | Optimiser | str = (),
    *,
    suite: str | os.PathLike[str] = "standard",
    quick: bool = False,
    rivals: Sequence[str] | None = None,
    imports: Iterable[str | os.PathLike[str]] = (),
    overrides: Sequence[str] = (),
    out: str | os.PathLike[str] | None = None,
    ioh: bool = False,
    study: str | None = None,
    workers: int | None = None,
) -> Ranking:
    """Rank optimisers against the bundled ones, as ``pvbench rank`` does. By default it stores and writes nothing.

    Args:
        optimisers: objects with a method ``minimize(search, rng)``, or names as the command takes them.
        suite: an option of ``pvbench list suite``, or a folder of curves.
        quick: a reduced ranking, for a first look.
        rivals: the bundled optimisers to compare with; all by default.
        imports: other people's results files, as for ``--with``.
        overrides: any others of the command's, such as ``seed=7``.
        out: a folder for the page, the tables and each newcomer's results file.
        ioh: whether that folder also gets the runs in IOHprofiler's format.
        study: the study in which the commands' store keeps and finds the trials.
        workers: how many cores to use; all by default.
    """

    def make_sweeper(executor: Executor, _: str) -> Sweeper:
        return Sweeper(replace(executor, workers=workers or executor.workers, in_process=True), study)

    named = list(optimisers) if isinstance(optimisers, Iterable) and not isinstance(optimisers, str) else [optimisers]
    files = [Path(imports)] if isinstance(imports, str | os.PathLike) else list(map(Path, imports))
    overrides = [as_text("suite", os.fspath(suite)), *overrides]
    if out is not None:
        require_room_for_folder(Path(out))
    standings = make_standings(Composer(), named, overrides, make_sweeper, quick=quick, rivals=rivals, imports=files)
    if out is not None:
        write_ranking(standings, Path(out), ioh=ioh)
    return Ranking(standings)


def make_standings(
    composer: Composer,
    optimisers: Sequence[Optimiser | str],
    overrides: Sequence[str],
    make_sweeper: Callable[[Executor, str], Sweeper],
    *,
    quick: bool,
    rivals: Sequence[str] | None,
    imports: Sequence[Path],
) -> Standings:
    """The overrides may also choose optimisers. Their settings apply to all that are not given as objects."""
    benchmark = compose_benchmark(composer, overrides, quick=quick)
    chosen = [override.partition("=")[2] for override in overrides if key_of(override) == "algorithm"]
    shared = [override for override in overrides if key_of(override) != "algorithm"]
    newcomers = [] if optimisers or chosen else compose_newcomers(composer, benchmark, shared)
    for optimiser in (*chosen, *optimisers):
        if not isinstance(optimiser, str):
            plans = benchmark.plans.items()
            newcomers.append(Entrant({label: replace(plan, optimiser=optimiser, config=None) for label, plan in plans}))
        elif optimiser.endswith(".m"):
            choice = ["algorithm=matlab", as_text("algorithm.path", optimiser)]
            newcomers += compose_newcomers(composer, benchmark, [*choice, *shared])
        else:
            newcomers += compose_newcomers(composer, benchmark, [f"algorithm={optimiser}", *shared])
    study, executor = composer.study_and_executor(list(benchmark.configs.values()))
    standings = Standings(gather_lineup(composer, benchmark, newcomers, rivals, make_sweeper(executor, study), imports))
    for caution in answer.cautions(standings):
        _log.warning("%s", caution)
    return standings
