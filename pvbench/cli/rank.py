"""Rank optimisers against all the bundled ones, on a suite of problems.

Each competes in the track of what it sees: the cost alone, the errors, or the model.
Only the optimisers that you name are run. The others' results on the standard suite ship with pvbench.
The command writes DIR/report.html, ranking.csv, problems.csv, scores.csv, and results/NAME.json.gz to publish.
Your trials are stored in the study `rank`.

examples:
  pvbench rank                                   # the bundled optimisers
  pvbench rank jaya.Jaya
  pvbench rank GWO.m --quick
  pvbench rank scipy algorithm.method=dual_annealing
  pvbench rank de algorithm.population=20,100
  pvbench rank jaya.Jaya --with theirs.json.gz   # beside published results
  pvbench rank jaya.Jaya seed=7                  # other boxes, to check that a result was not tuned
  pvbench rank jaya.Jaya suite=classic --rivals de,lshade,jade
  pvbench rank jaya.Jaya suite=./my_curves dataset.cells=60 dataset.temperature=25

The exit status is 1 if an optimiser failed on some problems. It is still ranked, and those problems count as failures.
It is 2 if a results file was refused. The others are still ranked.
"""

import argparse
from functools import partial
from pathlib import Path

from pvbench.cli.configs import add_config_dir, make_composer, make_sweeper
from pvbench.cli.results import REFUSED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs="*", metavar="ALGORITHM | OVERRIDE", help="module.Class, FILE.m or a name; KEY=VALUE"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("ranking"), metavar="DIR", help="output folder (default: ranking)"
    )
    parser.add_argument("--quick", action="store_true", help="a reduced ranking, for a first look")
    parser.add_argument("--rivals", metavar="NAME,...", help="compare with only these bundled optimisers")
    parser.add_argument(
        "--with",
        dest="imports",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="other people's results files, which are checked and ranked too",
    )
    parser.add_argument("--ioh", action="store_true", help="also write the runs in IOHprofiler's format")
    parser.add_argument("--force", action="store_true", help="run stored trials again, and replace them")
    add_config_dir(parser)


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.analysis.rendering.folders import require_room_for_folder
    from pvbench.cli.terminal import say, show_answer
    from pvbench.ranking import answer
    from pvbench.ranking.report import write_ranking
    from pvbench.ranking.running import make_standings

    require_room_for_folder(arguments.out)
    overrides = [word for word in arguments.words if "=" in word or word.startswith("~")]
    standings = make_standings(
        make_composer(arguments),
        [word for word in arguments.words if word not in overrides],
        overrides,
        partial(make_sweeper, arguments),
        quick=arguments.quick,
        rivals=[name.strip() for name in arguments.rivals.split(",")] if arguments.rivals else None,
        imports=arguments.imports,
    )
    show_answer(answer.as_text(standings))
    page, files = write_ranking(standings, arguments.out, ioh=arguments.ioh)
    for file in files:
        say(f"Results, to publish with your paper: {file.resolve()}")
    say(f"Report: {page.resolve()}")
    lineup = standings.lineup
    return REFUSED if lineup.refusals else int(any(lineup.records[label].failures for label in lineup.asked_about))
