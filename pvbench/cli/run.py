"""Run seeded trials and record them in MLflow.

Overrides use Hydra's syntax.
Groups: model, dataset, algorithm, objective, bounds, executor (see `pvbench list`).
Values: runs=30 budget=50000 seed=0 study=default, and GROUP.SETTING=VALUE.

examples:
  pvbench run
  pvbench run model=double_diode algorithm=lshade algorithm.population=100
  pvbench run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201 study=first
  pvbench run -m 'algorithm=glob(*)' runs=10
  pvbench run dataset=file dataset.path=curve.csv dataset.cells=60 dataset.temperature=25
  pvbench run bounds=custom 'bounds.ideality=[1,1.5]' bounds.coordinates=log
  pvbench run algorithm=my_file.MyOptimiser
  pvbench run model=my_file.leaky 'bounds.leak=[0,0.1]' objective=my_file.huber dataset=my_file.load
  pvbench run +experiment=demo --cfg job
  pvbench run +experiment=li2023/comparison/PSO/equal_evaluations runs=10

The store is mlflow.db and mlartifacts/ in this folder, or wherever MLFLOW_TRACKING_URI points.
Trials that are already in the study are skipped, so the same command finishes an interrupted sweep.
"""

import argparse
import shlex
from dataclasses import replace
from typing import TYPE_CHECKING

from pvbench.cli.configs import add_config_dir, make_composer, make_sweeper

if TYPE_CHECKING:
    from pvbench.results.trial import Trial


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="KEY=VALUE")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over every KEY=A,B,...")
    parser.add_argument("--force", action="store_true", help="run stored trials again, and replace them")
    parser.add_argument("--dry-run", action="store_true", help="check and print the configs, and run nothing")
    parser.add_argument("--cfg", "-c", choices=["job"], help="Hydra's name for --dry-run")
    add_config_dir(parser)


def execute(arguments: argparse.Namespace) -> int:
    import yaml

    from pvbench.analysis.rendering.plain_text import text_summary
    from pvbench.cli.terminal import say
    from pvbench.harness.execution.runner import Failure
    from pvbench.harness.store.location import Location
    from pvbench.harness.store.records import run_name

    chosen = make_composer(arguments).sweep(arguments.overrides, multirun=arguments.multirun)
    for failure in chosen.failures:
        say(f"Failed, and not stored: {failure}")
    if arguments.dry_run or arguments.cfg:
        print(yaml.safe_dump_all((plan.config for plan in chosen.plans), sort_keys=False, allow_unicode=True), end="")
        return 1 if chosen.failures else 0

    trials, skipped, reused_runs = [], 0, 0
    with make_sweeper(arguments, chosen.executor, chosen.study).results(chosen.plans) as results:
        for result in results:
            if isinstance(result.trial, Failure):
                say(f"Failed, and not stored: {run_name(result.plan)}: {result.trial.message}")
                continue
            trials.append(_without_details(result.trial))
            skipped += result.skipped
            reused_runs += result.reused_runs

    if trials:
        print(text_summary(trials))
    failed = len(chosen.failures) + len(chosen.plans) - len(trials)
    say(f"Trials: {len(trials) - skipped} stored, {skipped} skipped, {failed} failed. Store: {Location.of()}")
    if reused_runs:
        say(f"Reused {reused_runs:,} runs that were already finished; --force runs them again.")
    if trials:
        say(f"Next: pvbench report {shlex.quote(chosen.study)}, or pvbench ui")
    return 1 if failed else 0


def _without_details(trial: "Trial") -> "Trial":
    """Only what the summary needs, so that a long sweep's memory stays flat."""
    runs = trial.runs[["value", "seconds", "outside_limits"]].copy()
    empty = runs.iloc[:0]
    return replace(trial, runs=runs, traces=empty, points=empty, curve=empty, notes=empty)
