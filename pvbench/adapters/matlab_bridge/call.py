"""How to call a MATLAB program, or why that cannot be told."""

import re

from pvbench.adapters.matlab_bridge.program import Program
from pvbench.adapters.signature import ROLES, Call, Reading, advice_on_call, placeholder, read_roles, role_of
from pvbench.errors import InputError

ASKING = "[fobj, lb, ub, dim, budget] = pvbench_problem();"
_HOW_TO_ASK = f"  {ASKING}\nThen use fobj(x) as its cost, lb and ub as its limits, and dim as its dimension."
_SIGNATURE = re.compile(r"\s*function\b(?:[^=(\n]*=)?\s*(?P<name>[\w.]+)[ \t]*(?:\((?P<arguments>[^)]*)\))?")


def read_call(program: Program, given: str | None) -> Call:
    file, found = program.path.name, _SIGNATURE.match(program.code)
    if given is not None:
        return _given_call(program, found["name"] if found else program.name, str(given))
    if re.match(r"\s*classdef\b", program.code):
        raise InputError(
            f"{file} is a class. Write a script that creates it and starts it, and give that script instead. "
            f"The script gets the problem with this line:\n{_HOW_TO_ASK}"
        )
    if not found:
        if program.asks_for_the_problem:
            return Call(program.name, "it is a script, which calls pvbench_problem().")
        raise InputError(f"{file} is a script, not a function. Add this line to it, after any `clear`:\n{_HOW_TO_ASK}")

    names, body = re.findall(r"\w+|~", found["arguments"] or ""), program.code[found.end() :]
    names = names[:-1] if names[-1:] == ["varargin"] else names
    reading = read_roles(names)
    passed = [_passed_for(name, reading, body) for name in names]
    # A function that checks nargin has defaults for its last arguments.
    while passed and "<" in passed[-1] and "(" not in passed[-1] and re.search(r"\bnargin\b", body):
        passed.pop()
    call = Call(f"{program.name}({', '.join(passed)})", reading.explanation(), reading.assumed)
    unclear = [name for name, text in zip(names, passed, strict=False) if "<" in text or "(" in text]
    lacking = [] if program.asks_for_the_problem else call.lacking()
    if not unclear and not lacking:
        return call
    takes, advice = f"{file} takes ({', '.join(names)})", advice_on_call(call.text, ROLES)
    if not lacking:
        raise InputError(f"{takes}, and pvbench cannot tell what to pass for {', '.join(unclear)}. {advice}")
    raise InputError(
        f"{takes}, and nothing takes {ROLES[lacking[0]][0]}. If the problem is written into the program, add this "
        f"line where it sets its limits, and where it computes its cost:\n{_HOW_TO_ASK}"
        + (f"\nOtherwise pvbench cannot tell what to pass for {', '.join(unclear)}. {advice}" if unclear else "")
    )


def _given_call(program: Program, defined_as: str, given: str) -> Call:
    # A file is called by its own name, whatever its first line says.
    text = re.sub(rf"(?<![\w.])({re.escape(defined_as)}|{re.escape(program.path.stem)})(?=\s*\()", program.name, given)
    call = Call(text.strip().rstrip(";"), f"it is called as {given}.")
    if blank := re.search(r"<\w+>", given):
        raise InputError(f"The call still has {blank[0]}. Put a value in its place.")
    if not call.uses("fobj") and not program.asks_for_the_problem:
        raise InputError(
            f"The call must pass fobj, the cost, unless the program calls pvbench_problem(). It is: {given}"
        )
    return call


def _passed_for(name: str, reading: Reading, body: str) -> str:
    """Its role; or nothing, if it decides nothing; or else a text for the user to complete."""
    fields = list(dict.fromkeys(re.findall(rf"(?<![\w.]){re.escape(name)}\.([A-Za-z]\w*)", body)))
    if fields:
        return f"struct({', '.join(f'{field!r}, {role_of(field) or placeholder(field)}' for field in fields)})"
    if name in reading.roles:
        return reading.roles[name]
    # The number of a test function is only handed on to the cost, which ignores it.
    cost = next((each for each, role in reading.roles.items() if role == "fobj"), None)
    if cost:
        body = re.sub(rf"(\b{cost}\b[^;\n]*?),\s*{re.escape(name)}\s*(?=[,)])", r"\1", body)
    return placeholder(name) if re.search(rf"(?<![\w.]){re.escape(name)}\b", body) and name != "~" else "[]"
