"""Write a study's tables, statistics and figures.

It reads only the store, and writes report.html, runs.csv, summary.csv, tables/ (CSV and LaTeX) and
figures/ (PNG and PDF). The page, its tables and its figures are also kept in the study's run named statistics.

examples:
  pvbench report
  pvbench report first --out paper/results
  pvbench report first --baseline my_optimiser --tolerance 1e-6
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "study", nargs="?", metavar="STUDY", help="the study (default: the only one, or else 'default')"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="output folder (default: report/STUDY)")
    parser.add_argument(
        "--baseline", metavar="ALGORITHM", help="the optimiser that is tested against all others (default: the best)"
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        default=1e-4,
        help="a run succeeds within this fraction of the best known value (default: 1e-4)",
    )
    parser.add_argument(
        "--figures", type=int, default=10, metavar="N", help="draw figures for the first N problems (default: 10)"
    )


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.analysis.rendering.folders import study_folder
    from pvbench.analysis.report import build_report
    from pvbench.cli.terminal import say
    from pvbench.harness.store.location import Location
    from pvbench.harness.store.study import Study
    from pvbench.harness.store.tracking import StoreError

    study = Study(Location.of(), arguments.study)
    out = arguments.out or study_folder(Path("report"), study.name)
    page = build_report(
        study.trials(), out, f"Study: {study.name}", arguments.baseline, arguments.tolerance, arguments.figures
    )
    path = page.save()
    for block in page.blocks:
        if block["kind"] == "warning":
            say(f"Warning: {block['text']}")
    tables = [block["table"].name for block in page.blocks if block["kind"] == "table"]
    statistics = [out / "tables" / f"{name}.csv" for name in tables if not name.endswith(("-summary", "-parameters"))]
    try:
        shown = {file.relative_to(out).as_posix(): file for file in page.files() if file.name != "runs.csv"}
        study.save_statistics({file.name: file for file in (path, *statistics)} | shown)
    except StoreError:
        say("Warning: the store cannot be written, so the statistics are in the report only.")
    say(f"Report: {path.resolve()}")
    return 0
