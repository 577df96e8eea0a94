"""Rank optimisers against all the bundled ones, on a suite of problems.

Each competes in the track of what it sees: the cost alone, the errors, or the model.
Only the optimisers that you name are run. The others' results on the standard suite ship with pvbench.
The command writes DIR/report.html, ranking.csv, problems.csv and scores.csv.
Your trials are stored in the study `rank`.

examples:
  pvbench rank                                   # the field
  pvbench rank jaya.Jaya
  pvbench rank GWO.m --quick
  pvbench rank scipy algorithm.method=dual_annealing
  pvbench rank de algorithm.population=20,100
  pvbench rank jaya.Jaya seed=7                  # other boxes, to check that a result was not tuned
  pvbench rank jaya.Jaya suite=classic --rivals de,lshade,jade
  pvbench rank jaya.Jaya suite=./my_curves dataset.cells=60 dataset.temperature=25

The exit status is 1 if an optimiser failed on some problems. It is still ranked, and those problems count as failures.
"""

import argparse
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from pvbench.cli.configs import add_config_dir, make_composer, make_sweeper

if TYPE_CHECKING:
    from pvbench.ranking.standings import Standings

_LINE_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs="*", metavar="ALGORITHM | OVERRIDE", help="module.Class, FILE.m or a name; KEY=VALUE"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("ranking"), metavar="DIR", help="output folder (default: ranking)"
    )
    parser.add_argument("--quick", action="store_true", help="a reduced ranking, for a first look")
    parser.add_argument("--rivals", metavar="NAME,...", help="compare with only these bundled optimisers")
    parser.add_argument("--force", action="store_true", help="run stored trials again, and replace them")
    add_config_dir(parser)


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.analysis.rendering.folders import require_room_for_folder
    from pvbench.cli.terminal import say
    from pvbench.ranking import answer
    from pvbench.ranking.entries import compose_benchmark, compose_newcomers
    from pvbench.ranking.field import gather_field
    from pvbench.ranking.report import folder_for, write_ranking
    from pvbench.ranking.standings import Standings

    composer, overrides = make_composer(arguments), [word for word in arguments.words if _is_override(word)]
    benchmark = compose_benchmark(composer, overrides, quick=arguments.quick)
    newcomers = [each for own in _choices(arguments.words) for each in compose_newcomers(composer, benchmark, own)]
    study, executor = composer.study_and_executor(list(benchmark.configs.values()))
    require_room_for_folder(arguments.out)
    rivals = [name.strip() for name in arguments.rivals.split(",")] if arguments.rivals else None
    sweeper = make_sweeper(arguments, executor, study)
    standings = Standings(gather_field(composer, benchmark, newcomers, rivals, sweeper))
    print(_text(standings), flush=True)
    for caution in answer.cautions(standings):
        say(f"Warning: {caution}")
    say(f"Report: {write_ranking(standings, folder_for(arguments.out, quick=arguments.quick)).resolve()}")
    return 1 if any(standings.field.records[label].failures for label in standings.field.asked_about) else 0


def _is_override(word: str) -> bool:
    return "=" in word or word.startswith("~")


def _choices(words: list[str]) -> list[list[str]]:
    """The overrides of each optimiser that is named. All other overrides apply to all of them."""
    from pvbench.harness.config.overrides import as_text, key_of

    chosen = [[word] for word in words if _is_override(word) and key_of(word) == "algorithm"]
    for name in (word for word in words if not _is_override(word)):
        chosen.append(
            ["algorithm=matlab", as_text("algorithm.path", name)] if name.endswith(".m") else [f"algorithm={name}"]
        )
    shared = [word for word in words if _is_override(word) and key_of(word) != "algorithm"]
    return [[*choice, *shared] for choice in chosen or [[]]]


def _text(standings: "Standings") -> str:
    from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE
    from pvbench.ranking import answer

    def wrapped(text: str, indent: str = "") -> str:
        return textwrap.fill(
            text, _LINE_WIDTH, initial_indent=indent, subsequent_indent=2 * indent, break_on_hyphens=False
        )

    lines, table = [], standings.table
    for label in answer.subjects(standings):
        lines += [
            answer.headline(standings, label, standings.shown),
            *(wrapped(line, "  ") for line in answer.details(standings, label, standings.shown)),
            "",
        ]
    lines.append(wrapped(answer.least_squares(standings)))
    width = max(len("algorithm"), *(len(standings.shown(label)) for label in table.index))
    for track in reversed(standings.tracks):
        lines += ["", f"The {track} track sees {answer.WHAT_A_TRACK_SEES[track]}."]
        lines.append(f"  rank  interval  {'algorithm':<{width}}  final  anytime  solved  CPU a run")
        for label in (each for each in standings.order if table.loc[each, "track"] == track):
            row, mark = table.loc[label], ">" if label in standings.field.asked_about else " "
            ranks = f"{row['track_rank']:>4}  {row['rank_low']:>2} to {row['rank_high']:<2}"
            anytime = "–" if track == "model" else f"{row['anytime_score']:.3f}"
            numbers = f"{row['final_score']:.3f}  {anytime:>7}  {100 * row['runs_solved']:4.0f} %"
            lines.append(
                f"{mark} {ranks}  {standings.shown(label):<{width}}  {numbers}  {answer.duration(row['seconds']):>9}"
            )
    return "\n".join([*lines, "", APPROXIMATION_NOTE] if table["approximation"].any() else lines)
