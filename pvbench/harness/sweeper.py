"""The one way to run plans: open the workers and the study, show the progress, and sweep."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass

from pvbench.algorithms.base import Optimiser
from pvbench.harness.execution.executors import Executor, open_pool
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.sweep import Result, sweep
from pvbench.problems.problem import Problem
from pvbench.results.trial import Trial


def _no_progress(title: str, runs: int) -> AbstractContextManager[Callable[[int], object]]:
    return nullcontext(lambda finished: None)


@dataclass(frozen=True)
class Sweeper:
    """
    Attributes:
        study: where the commands' store keeps the trials. Without one, nothing is stored or reused.
        command: recorded with each trial.
        force: whether stored trials run again.
        progress: given a title and the number of runs, yields a function that counts finished runs.
    """

    executor: Executor
    study: str | None = None
    command: str = ""
    force: bool = False
    progress: Callable[[str, int], AbstractContextManager[Callable[[int], object]]] = _no_progress

    @contextmanager
    def results(self, plans: Sequence[Plan]) -> Iterator[Iterator[Result]]:
        """Each plan's result, in order, as soon as it is complete."""
        from pvbench.harness.store.location import Location
        from pvbench.harness.store.study import Study

        if self.study:
            Location.of().require_answer()
        with open_pool(self.executor) as pool:
            study = Study(Location.of(), self.study, create=True, command=self.command) if self.study else None
            runs = sum(plan.runs for plan in plans)
            with self.progress(self.study or "not stored", runs) as advance:
                results = sweep(plans, pool, study, force=self.force, advance=advance)
                with closing(results):  # Ctrl-C between two results must stop the workers too.
                    yield results
            if study and study.has_new_trials:
                study.tidy()

    def count_variants(self, plan: Plan) -> int:
        """With how many settings or versions the store has seen the plan's optimiser on its problem of a suite."""
        from pvbench.harness.store.location import Location
        from pvbench.harness.store.study import count_variants

        return count_variants(Location.of(), plan)


def run_trial(
    problem: Problem,
    optimiser: Optimiser,
    *,
    runs: int = 30,
    budget: int = 50_000,
    seed: int = 0,
    workers: int | None = None,
    address: str | None = None,
    trace_parameters: bool = False,
    time_limit: float | None = None,
) -> Trial:
    """Run one optimiser on one problem, with the same results as ``pvbench run`` and no store.

    Args:
        problem: what to minimise, and inside which limits.
        optimiser: a bundled optimiser, an adapter, any object with a method ``minimize(search, rng)``, or a
            plain function such as ``GWO(objf, lb, ub, dim, N, T)``.
        runs: how many seeded runs.
        budget: objective evaluations in each.
        seed: run k draws from a stream that depends only on this and k.
        workers: how many cores to use; all by default. The results do not depend on it.
        address: of a Dask scheduler, to use its workers instead.
        trace_parameters: whether traces keep the best parameters too.
        time_limit: the most seconds that one run may take; no limit by default.

    Raises:
        OptimiserError: with the line of the optimiser that raised, or if a run passes the time limit.
    """
    plan = Plan(problem, optimiser, runs, budget, seed, trace_parameters)
    executor = Executor(workers=workers, address=address, time_limit=time_limit, in_process=True)
    with Sweeper(executor).results([plan]) as results:
        (result,) = results
    for warning in result.require().warnings.values():
        logging.getLogger("pvbench").warning("%s: %s", plan.setup.algorithm, warning)
    return result.require()
