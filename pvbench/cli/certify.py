"""Prove how low a fit can go, and check a published value against it.

Overrides choose the problem as in `pvbench run`. The proof covers the residual RMSE of one to three
diodes, over every point inside the limits. Give numbers with exactly the digits that were printed.

examples:
  pvbench certify
  pvbench certify model=double_diode 'bounds.ideality=[0.5,5]'
  pvbench certify dataset=pwp201 --claim 2.131e-3
  pvbench certify --claim 9.3e-4 --parameters \\
      photocurrent=0.751,saturation_current=0.315e-6,ideality=1.487,resistance_series=0.036,resistance_shunt=54.532
"""

import argparse
import json
import math
from dataclasses import asdict
from typing import Any

from pvbench.cli.configs import add_config_dir, make_composer
from pvbench.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="KEY=VALUE")
    add_config_dir(parser)
    parser.add_argument("--claim", metavar="RMSE", help="a published value of the objective")
    parser.add_argument("--parameters", metavar="NAME=VALUE,...", help="the claim's, in SI units at the terminals")
    parser.add_argument("--gap", type=float, default=1e-4, help="stop at this relative gap (1e-4)")
    parser.add_argument("--seconds", type=float, default=45.0, help="or after this long (45)")
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.fitting.proof.certificate import certify
    from pvbench.fitting.proof.claims import check_claim

    if arguments.parameters and arguments.claim is None:
        raise InputError("--parameters are checked against a claim. Add --claim RMSE.")
    composer = make_composer(arguments)
    (trial,) = composer.configs(arguments.overrides)
    problem, effort = composer.problem(*trial), {"gap": arguments.gap, "seconds": arguments.seconds}
    claimed: dict[str, Any] = {}
    if arguments.claim is None:
        certificate = certify(problem, **effort)
    else:
        check = check_claim(problem, arguments.claim, _pairs(arguments.parameters or ""), **effort)
        certificate = check.certificate
        claimed = {"claim": arguments.claim, "verdict": check.verdict, "findings": check.findings}
        claimed |= {"rescoring": asdict(check.rescoring)} if check.rescoring else {}

    names = {name: getattr(problem, name) for name in ("model", "objective", "bounds", "limits")}
    result = {"dataset": problem.dataset.name} | names | asdict(certificate) | {"gap": certificate.gap} | claimed
    print(json.dumps(_strict(result), indent=2, allow_nan=False) if arguments.json else _text(result))
    return 0


def _pairs(text: str) -> dict[str, str]:
    pairs = [item.partition("=") for item in text.replace(",", " ").split()]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"--parameters takes NAME=VALUE pairs with decimal points, not '{name}'.")
    return {name: value for name, _, value in pairs}


def _strict(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _text(result: dict[str, Any]) -> str:
    lines = [" · ".join(result[key] for key in ("dataset", "model", "objective", "bounds")), ""]
    for name, (least, most) in result["limits"].items():
        lines.append(f"  {name:<24}{result['parameters'][name]:<16.8g}in [{least:.6g}, {most:.6g}]")
    lines += ["", f"Best value    {result['best_value']:.9e}"]
    if result["lower_bound"] is not None:
        lines.append(f"Proven bound  {result['lower_bound']:.9e}  (gap {result['gap']:.1e})")
    lines += [result["note"]] if result["note"] else []
    if "verdict" in result:
        lines += ["", f"The claim is {result['verdict']}.", *(f"  {finding}" for finding in result["findings"])]
    return "\n".join(lines)
