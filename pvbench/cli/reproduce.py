"""Run a paper's protocol and regenerate its tables and figures.

Papers: chellaswamy2016, li2023, barth2016, cardenas2021, bastidas2017. Each writes DIR/PAPER/report.html,
with the published values beside ours, and DIR/PAPER/verdicts.csv. Stored trials are reused.

examples:
  pvbench reproduce chellaswamy2016
  pvbench reproduce all --quick
  pvbench reproduce barth2016 --data bp350u=digitised.csv
  pvbench reproduce li2023 --data conditions=outdoor_curves.csv
  pvbench reproduce li2023 executor.workers=4
"""

import argparse
from pathlib import Path

from pvbench.errors import InputError, unknown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", metavar="PAPER", help="or all")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="of the executor, as in `pvbench run`")
    parser.add_argument("--quick", action="store_true", help="a reduced run, to see that it works")
    parser.add_argument("--out", type=Path, default=Path("reproduction"), metavar="DIR", help="(reproduction)")
    parser.add_argument("--data", action="append", default=[], metavar="NAME=FILE", help="your own measurements")
    parser.add_argument("--force", action="store_true", help="run stored trials again, and replace them")


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.analysis.rendering.folders import make_folder
    from pvbench.cli.terminal import progress_bar, say
    from pvbench.harness.config.composer import Composer
    from pvbench.harness.execution.executors import open_pool
    from pvbench.harness.store.location import Location
    from pvbench.harness.store.study import Study
    from pvbench.reproduction import running
    from pvbench.reproduction.protocol import PAPERS, data_slots

    names = PAPERS if arguments.paper == "all" else (arguments.paper,)
    slots = {name: list(data_slots(name)) for name in names}
    files = _files(arguments.data, [slot for own in slots.values() for slot in own])
    for override in arguments.overrides:
        if not override.startswith(("executor=", "executor.")):
            raise InputError(f"'{override}' cannot be used: name one paper or all, and override only the executor.")
    executor, location, quick = Composer().sweep(arguments.overrides).executor, Location.of(), arguments.quick
    protocols = [
        running.prepare(name, quick=quick, data={s: files[s] for s in slots[name] if s in files}) for name in names
    ]
    location.require_answer()
    make_folder(arguments.out)
    if quick:
        say("This is a reduced run (--quick). Do not cite its verdicts.")

    verdicts = {}
    with open_pool(executor) as pool:
        for protocol in protocols:
            study = Study(location, protocol.study, create=True)
            with progress_bar(protocol.study, sum(plan.runs for plan in protocol.plans.values())) as advance:
                trials, reused = running.run_protocol(protocol, pool, study, force=arguments.force, advance=advance)
            study.tidy()
            say(f"{reused:,} of {len(trials):,} trials were already stored. Drawing ...")
            verdicts[protocol.name] = running.draw(protocol, trials, arguments.out)
            say(f"Report: {(arguments.out / protocol.name / 'report.html').resolve()}")
    print(running.count_verdicts(verdicts).to_string(index=False))
    if arguments.paper == "all":
        say(f"Index: {running.write_index(verdicts, arguments.out, quick=quick).resolve()}")
    return 0


def _files(pairs: list[str], slots: list[str]) -> dict[str, str]:
    files = {}
    for pair in pairs:
        name, equals, path = pair.partition("=")
        if not slots:
            raise InputError("This paper's data is all published, so --data has nothing to replace.")
        if not equals:
            raise InputError(f"--data takes NAME=FILE, where NAME is one of: {', '.join(slots)}.")
        if name not in slots:
            raise unknown("data", name, slots)
        files[name] = path
    return files
