"""Prove a lower bound on the RMSE of a fit, and check published values against it.

Overrides choose the problem as in `pvbench run`. The proof covers both RMSEs of one to three diodes, over
every point inside the limits. Give numbers with exactly the digits that were printed.

examples:
  pvbench certify
  pvbench certify objective=current_rmse --claim 7.729857e-4
  pvbench certify model=double_diode 'bounds.ideality=[0.5,5]'
  pvbench certify --claim 9.3e-4 --parameters Iph=0.751,I0_uA=0.315,n=1.487,Rs=0.036,Rsh=54.532
  pvbench certify --claims table.csv

The exit status is 2 if a row of the table was refused. The others are still checked.
"""

import argparse
import json
import math
import re
import sys
from collections import Counter, defaultdict
from decimal import ROUND_FLOOR, Context
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvbench.cli.configs import add_config_dir, make_composer
from pvbench.cli.results import REFUSED, add_format_arguments, options_of
from pvbench.cli.terminal import printable, progress_bar
from pvbench.errors import InputError

if TYPE_CHECKING:
    from pvbench import Problem

Result = dict[str, Any]

_PROBLEM_KEYS = ("dataset", "model", "objective", "bounds")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="KEY=VALUE")
    add_config_dir(parser)
    claims = parser.add_mutually_exclusive_group()
    claims.add_argument("--claim", metavar="RMSE", help="a published value of the objective")
    claims.add_argument("--claims", type=Path, metavar="TABLE", help="a CSV file with a claim in each row")
    parser.add_argument(
        "--parameters", metavar="NAME=VALUE,...", help="the claimed parameters, in SI units at the terminals"
    )
    parser.add_argument("--gap", type=float, help="stop at this relative gap (default: 1e-5 for one diode, else 1e-4)")
    parser.add_argument(
        "--seconds", type=float, default=45.0, help="the time limit for each proof, in seconds (default: 45)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_format_arguments(parser.add_argument_group("the table of claims, where it is ambiguous"))


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.claims import review
    from pvbench.claims.cells import read_claimed_value
    from pvbench.claims.judgement import ClaimedValue, check_claims
    from pvbench.claims.notation import read_parameters
    from pvbench.claims.table import read_claim_table
    from pvbench.data.reader.options import FormatOptions
    from pvbench.fitting.proof.certificate import certify

    if arguments.parameters and arguments.claim is None:
        raise InputError("--parameters are checked against a claim. Add --claim RMSE.")
    composer, effort = make_composer(arguments), review.Effort(arguments.gap, arguments.seconds)

    def compose(overrides: list[str]) -> "Problem":
        trial, *others = composer.configs([*arguments.overrides, *overrides])
        if others:
            raise InputError("A proof is for one problem, but this experiment is a sweep.")
        return composer.problem(trial)

    if arguments.claims:
        options = {group: composer.folders.options(group) for group in _PROBLEM_KEYS}
        rows = read_claim_table(
            arguments.claims, options, _stated_by(arguments.overrides), options_of(arguments, FormatOptions)
        )
        with progress_bar(arguments.claims.name, len(rows), "claims") as advance:
            results = review.review_table(rows, compose, effort, advance)
        print(_json(results) if arguments.json else _shown(_table_text(results)))
        return REFUSED if any("error" in result for result in results) else 0

    problem = compose([])
    if arguments.claim is None:
        result = review.outcome_of_proof(problem, certify(problem, **effort.on(problem)))
    else:
        claim = ClaimedValue(problem, read_claimed_value(arguments.claim), read_parameters(arguments.parameters or ""))
        result = review.outcome_of_claim(claim, next(check_claims([claim], **effort.on(problem))))
    print(_json(result) if arguments.json else _shown(_text(result)))
    return 0


def _stated_by(overrides: list[str]) -> list[str]:
    """The parts of the problem that the command has chosen."""
    keys = {re.split(r"[.=]", override.lstrip("+~"))[0] for override in overrides}
    return [group for group in _PROBLEM_KEYS if keys & {group, "experiment", "suite"}]


def _json(results: Result | list[Result]) -> str:
    def strict(value: Any) -> Any:
        """JSON has no infinity."""
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(strict(results), indent=2, allow_nan=False)


def _shown(text: str) -> str:
    return "\n".join(printable(line, sys.stdout) for line in text.split("\n"))


def _text(result: Result) -> str:
    claimed = [*_claim_lines(result), ""] if "claim" in result else []
    lines = [*claimed, _title(result), ""]
    for name, (least, most) in result["limits"].items():
        lines.append(f"  {name:<24}{result['parameters'][name]:<16.8g}in [{least:.6g}, {most:.6g}]")
    return "\n".join([*lines, "", *_proof_lines(result)])


def _table_text(results: list[Result]) -> str:
    """The counts, and then each problem with its claims."""
    counts = Counter(result.get("verdict", "unreadable") for result in results)
    lines = [
        f"Claims: {len(results):,}. " + ", ".join(f"{count:,} {name}" for name, count in sorted(counts.items())) + "."
    ]
    sections = defaultdict(list)
    for result in results:
        sections[_problem_text(result) if "error" not in result else "Rows that could not be checked"].append(result)
    for heading, members in sections.items():
        lines += ["", heading]
        for result in members:
            lines += ["", " · ".join((f"  Row {result['row']}", *result["labels"].values()))]
            lines += [f"    {line}" for line in ([result["error"]] if "error" in result else _claim_lines(result))]
    return "\n".join(lines)


def _claim_lines(result: Result) -> list[str]:
    details = [*result.get("assumed", []), *(line for line in result["findings"] if line not in result["summary"])]
    return [result["summary"], *(f"  {line}" for line in details)]


def _problem_text(result: Result) -> str:
    limits = ", ".join(f"{name} {least:.6g} to {most:.6g}" for name, (least, most) in result["limits"].items())
    names = " · ".join(result[key] for key in _PROBLEM_KEYS if key != "bounds")
    return "\n".join([names, f"Limits        {limits}", *_proof_lines(result)])


def _title(result: Result) -> str:
    return " · ".join(result[key] for key in _PROBLEM_KEYS)


def _proof_lines(result: Result) -> list[str]:
    lines = [f"Best value    {result['best_value']:.9e}"]
    if result["lower_bound"] is not None:
        # Rounding to the nearest could print a bound that was not proven.
        bound = float(Context(prec=10, rounding=ROUND_FLOOR).create_decimal(result["lower_bound"]))
        lines.append(f"Proven bound  {bound:.9e}  (gap {result['gap']:.1e})")
    lines += [result["note"]] if result["note"] else []
    return lines + [f"Warning: {warning}" for warning in result["warnings"]]
