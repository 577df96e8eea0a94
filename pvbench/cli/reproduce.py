"""Run a paper's protocol and regenerate its tables and figures.

PAPER is a bundled paper ({papers}),
the path of a folder with your own protocol.yaml, or all. For each paper, DIR/PAPER/report.html says
whether the paper's claims hold and shows its printed values beside pvbench's results.
The command also writes claims.csv and verdicts.csv. Stored trials are reused.

examples:
  pvbench reproduce chellaswamy2016
  pvbench reproduce all --quick
  pvbench reproduce ./my_paper
  pvbench reproduce barth2016 --data bp350u=digitised.csv
  pvbench reproduce li2023 --data conditions=outdoor_curves.csv
  pvbench reproduce li2023 executor.workers=4
"""

import argparse
from pathlib import Path

from pvbench.cli.configs import make_sweeper
from pvbench.errors import InputError, unknown
from pvbench.options import bundled_papers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (parser.epilog or "").format(papers=", ".join(bundled_papers()))
    parser.add_argument("paper", metavar="PAPER", help="a name, a folder, or all")
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="executor settings, as in `pvbench run`")
    parser.add_argument("--quick", action="store_true", help="a reduced run, to see that it works")
    parser.add_argument(
        "--out", type=Path, default=Path("reproduction"), metavar="DIR", help="output folder (default: reproduction)"
    )
    parser.add_argument("--data", action="append", default=[], metavar="NAME=FILE", help="your own measurements")
    parser.add_argument("--force", action="store_true", help="run stored trials again, and replace them")


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.analysis.rendering.folders import make_folder
    from pvbench.cli.terminal import say
    from pvbench.harness.config.composer import Composer
    from pvbench.harness.store.location import Location
    from pvbench.reproduction import output, running
    from pvbench.reproduction.claims import CLAIMS
    from pvbench.reproduction.folder import bundled_paper_folders, find_paper
    from pvbench.reproduction.protocol import load_protocol

    papers = bundled_paper_folders() if arguments.paper == "all" else [find_paper(arguments.paper)]
    files = _files(arguments.data, [slot for paper in papers for slot in paper.spec.data])
    for override in arguments.overrides:
        if not override.startswith(("executor=", "executor.")):
            raise InputError(f"'{override}' cannot be used: name one paper or all, and override only the executor.")
    executor, quick = Composer().sweep(arguments.overrides).executor, arguments.quick
    protocols = [
        load_protocol(paper, quick=quick, data={slot: files[slot] for slot in files if slot in paper.spec.data})
        for paper in papers
    ]
    builders = [running.load_builder(protocol) for protocol in protocols]
    Location.of().require_answer()
    make_folder(arguments.out)
    if quick:
        say("This is a reduced run (--quick). Do not cite its verdicts.")

    verdicts = {}
    for protocol, build in zip(protocols, builders, strict=True):
        trials, reused = running.run_protocol(protocol, make_sweeper(arguments, executor, protocol.study))
        say(f"{reused:,} of {len(trials):,} trials were already stored. Drawing ...")
        folder = arguments.out / protocol.folder.name
        verdicts[folder.name] = running.draw(protocol, build, trials, arguments.out)
        if (folder / CLAIMS).is_file():
            for claim in output.read_claims(folder).itertuples():
                say(f"  {claim.verdict:<9}{claim.claim}" + f" (On {claim.basis}.)" * bool(claim.basis))
        say(f"Report: {(folder / 'report.html').resolve()}")
    print(output.count_verdicts(verdicts).to_string(index=False))
    if arguments.paper == "all":
        say(f"Index: {output.write_index(arguments.out).resolve()}")
    return 0


def _files(pairs: list[str], slots: list[str]) -> dict[str, str]:
    files = {}
    for pair in pairs:
        name, equals, path = pair.partition("=")
        if not slots:
            raise InputError("This paper's protocol names no files under data, so --data has nothing to replace.")
        if not equals:
            raise InputError(f"--data takes NAME=FILE, where NAME is one of: {', '.join(slots)}.")
        if name not in slots:
            raise unknown("data", name, slots)
        files[name] = path
    return files
