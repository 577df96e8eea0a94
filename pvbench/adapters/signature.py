"""How to call a MATLAB function, read from the names of its arguments."""

import re
from typing import NamedTuple

from pvbench.adapters.matlab_bridge.program import Program
from pvbench.errors import InputError
from pvbench.input_names import by_caller

_MEMBERS = "pop(ulation)?s?|(search)?agents?|particles?|individuals?|swarm|wolves|whales|nests?|bees|moths|colony"
_STEPS = "it|iter(ation)?s?|gen(eration)?s?|epochs?|cycles?|t"
_EVALUATIONS = "n?fes?|n?fevals?|evals?|evaluations?|funevals?"
# What pvbench passes, its meaning, and the names for it, in lower case and without underscores.
_ROLES = {
    "N": ("the population", f"n|np|ps|nop|(n|no|num|numberof|noof)?({_MEMBERS})(size|no|num|number|n)?"),
    "T": ("the iterations", f"t|m|g|(max|n|no|num|total|maxnum)?({_STEPS})(max|no|num)?"),
    "budget": ("the budget", f"budget|(max|total)({_EVALUATIONS})|({_EVALUATIONS})max"),
    "lb": ("the lower limits", "lb|l|lo|low|down|lower(bounds?|limits?|b)?|(var|x|vr)min|minx|xl|lbounds?"),
    "ub": ("the upper limits", "ub|u|hi|high|up|upper(bounds?|limits?|b)?|(var|x|vr)max|maxx|xu|ubounds?"),
    "dim": ("the dimension", "d|nd|n?dim(ension)?s?(size)?|(n|num|no)vars?|variablesno|problemsize"),
    "fobj": (
        "the cost",
        "f|fobj|fhd|fn|(cost|obj(ective)?|fit(ness)?)?(f|fun|func|fcn|function)|cost|obj(ective)?|fit(ness)?",
    ),
}
_SIGNATURE = re.compile(r"\s*function\b(?:[^=(\n]*=)?\s*(?P<name>[\w.]+)[ \t]*(?:\((?P<arguments>[^)]*)\))?")


class Call(NamedTuple):
    """
    Attributes:
        text: a MATLAB statement.
        explanation: how the signature was understood, in a sentence.
    """

    text: str
    explanation: str

    def uses(self, role: str) -> bool:
        return bool(re.search(rf"\b{role}\b", re.sub(r"'\w*'", "", self.text)))


def read_call(program: Program, given: str | None) -> Call:
    file, found = program.path.name, _SIGNATURE.match(program.code)
    if not found:
        raise InputError(
            f"{file} is a script, not a function. Give the file of the optimiser itself, which begins like: "
            "function [score, position] = NAME(N, T, lb, ub, dim, fobj)"
        )
    if given is not None:
        # A file is called by its own name, whatever its first line says.
        text = re.sub(
            rf"(?<![\w.])({re.escape(found['name'])}|{re.escape(program.path.stem)})(?=\s*\()", program.name, str(given)
        )
        call = Call(text.strip().rstrip(";"), f"it is called as {given}.")
        if not call.uses("fobj"):
            raise InputError(f"The call must pass fobj, the cost, as in {_example(program)}. It is: {given}")
        return call

    names = re.findall(r"\w+|~", found["arguments"] or "")
    names = names[:-1] if names[-1:] == ["varargin"] else names
    roles = _roles_of(names)
    unclear = [name for name, role in zip(names, roles, strict=True) if role is None or roles.count(role) > 1]
    lacking = [_ROLES[role][0] for role in ("fobj", "lb", "ub") if role not in roles]
    if unclear or lacking:
        cause = (
            f"pvbench cannot tell what to pass for {', '.join(unclear)}" if unclear else f"nothing takes {lacking[0]}"
        )
        raise InputError(
            f"{file} takes ({', '.join(names)}), and {cause}. Say how to call it, as in {_example(program)}. "
            f"A call may use {', '.join(_ROLES)}, and any MATLAB expression."
        )
    meanings = ", ".join(f"{name} is {_ROLES[str(role)][0]}" for name, role in zip(names, roles, strict=True))
    return Call(f"{program.name}({', '.join(map(str, roles))})", f"{meanings}.")


def _roles_of(names: list[str]) -> list[str | None]:
    plain = [name.lower().replace("_", "") for name in names]
    roles = [
        next((role for role, (_, pattern) in _ROLES.items() if re.fullmatch(pattern, name)), None) for name in plain
    ]
    # A name such as Salp_no or nSharks, where nothing else is the population.
    if "N" not in roles:
        counts = [k for k, name in enumerate(names) if not roles[k] and re.fullmatch(r"\w+_?[Nn]o|n[A-Z_]\w+s", name)]
        if len(counts) == 1:
            roles[counts[0]] = "N"
    return roles


def _example(program: Program) -> str:
    call = f"{program.path.stem}(N, T, lb, ub, dim, fobj)"
    return by_caller(python=f"call='{call}'", overrides=f"'algorithm.call={call}'")
