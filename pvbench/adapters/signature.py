"""What to pass to a published optimiser, read from the names of its arguments, or else from their order."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from pvbench.input_names import by_caller

_MEMBERS = (
    "pop(ulation)?s?|(search)?agents?|particles?|individuals?|swarm|wolves|whales|nests?|bees|moths|colony|pack|"
    "bats|fireflies|birds|ants|flowers"
)
_STEPS = "it|ite|itr|iter(ation)?s?|gen(eration)?s?|epochs?|cycles?|t"
_EVALUATIONS = "n?fes?|n?fevals?|evals?|evaluations?|funevals?|nfev"
_LIMITS = "bounds?|limits?|b"
# What pvbench passes, its meaning, and the names for it, in lower case and without underscores.
ROLES = {
    "N": ("the population", f"n|np|ps|nop|(n|no|num|numof|numberof|noof)?({_MEMBERS})(size|no|num|number|n|count)?"),
    "T": ("the iterations", f"t|m|g|(max|maximum|n|no|num|numof|numberof|total|maxnum)?({_STEPS})(max|no|num)?"),
    "budget": ("the budget", f"budget|nef|nfes?|(max|total)({_EVALUATIONS})|({_EVALUATIONS})max"),
    "lb": ("the lower limits", f"lb|l|lo|low|down|lower({_LIMITS})?|(var|x|vr|pop)min|min(x|values?)?|xl|lbounds?"),
    "ub": ("the upper limits", f"ub|u|hi|high|up|upper({_LIMITS})?|(var|x|vr|pop)max|max(x|values?)?|xu|ubounds?"),
    "bounds": ("both limits", "bounds|limits|lu|x?range"),
    "dim": ("the dimension", "d|nd|(n|num)?dim(ension)?s?(size)?|(n|num|no)var(iable)?s?|variablesno|problemsize"),
    "fobj": (
        "the cost",
        "fobj|fhd|(cost|obj(ective)?|fit(ness)?|target)?(f|fnc?|func?|fcn|function)|cost|obj(ective)?|fit(ness)?",
    ),
    "runs": ("the number of runs, which is 1", "runs|(n|num|noof|numberof|max)runs?|runs?(no|num|number|times?)"),
    "verbose": ("a switch for output, which is off", r"verbose|(show|disp(lay)?|plot|print)\w*"),
}
# Only Python functions get these too.
PYTHON_ROLES = ROLES | {
    "x0": ("a random start", "x0"),
    "seed": ("a seed", "seed|randomseed|randomstate"),
}
# Those of Mirjalili's programs, of EvoloPy, of the CEC competitions, and their common variants.
_USUAL_ORDERS = [
    order.split()
    for order in (
        "N T lb ub dim fobj",
        "fobj lb ub dim N T",
        "fobj dim N T lb ub",
        "N T dim lb ub fobj",
        "N dim lb ub T fobj",
        "fobj dim lb ub N T",
        "fobj dim lb ub T N",
        "T N lb ub dim fobj",
        "fobj lb ub N T",
        "fobj bounds N T",
    )
]
_A_COUNT = r"\w+_?[Nn]o|(n[A-Z_]|[Nn]umber_?[Oo]f)\w+s"
_LEAST_NAMED = 2  # arguments whose names must agree with an order, before the others are taken from it


class Call(NamedTuple):
    """
    Attributes:
        text: a statement in the program's language.
        explanation: how the signature was understood, in a sentence.
        assumed: by role, the arguments that only their position tells. The calibration must confirm them.
    """

    text: str
    explanation: str
    assumed: Mapping[str, str] = {}

    def uses(self, role: str) -> bool:
        return bool(re.search(_as_a_value(role), self.text))

    def passing(self, role: str, expression: str) -> "Call":
        return self._replace(text=re.sub(_as_a_value(role), expression, self.text))

    def lacking(self) -> list[str]:
        return _lacking([role for role in ROLES if self.uses(role)])


def _as_a_value(role: str) -> str:
    """A pattern for the role's name, except in quotes or as the name of a keyword argument."""
    return rf"(?!(?<='){role}')\b{role}\b(?!=[^=])"


class Reading(NamedTuple):
    """
    Attributes:
        roles: of the arguments that have one, by their names.
        assumed: as in ``Call``.
    """

    roles: dict[str, str]
    assumed: dict[str, str]

    def explanation(self) -> str:
        named = [f"{name} is {PYTHON_ROLES[role][0]}" for name, role in self.roles.items() if role not in self.assumed]
        assumed = " and ".join(f"{name} is {PYTHON_ROLES[role][0]}" for role, name in self.assumed.items())
        text = f"{', '.join(named)}." if named else "it is called without arguments."
        return f"{text} From the other arguments, pvbench assumes that {assumed}." if assumed else text


def role_of(name: str, known: Mapping[str, tuple[str, str]] = ROLES) -> str | None:
    plain = name.lower().replace("_", "")
    return next((role for role, (_, pattern) in known.items() if re.fullmatch(pattern, plain)), None)


def read_roles(names: Sequence[str], known: Mapping[str, tuple[str, str]] = ROLES) -> Reading:
    """Of two names for one role, a single letter gives way. Otherwise neither has it."""
    found = {name: role for name in names if (role := role_of(name, known))}
    roles = {}
    for name, role in found.items():
        rivals = [other for other in found if other != name and found[other] == role]
        if not rivals or (len(name) > 1 and all(len(other) == 1 for other in rivals)):
            roles[name] = role
    # A name such as Salp_no or nSharks, where nothing else is the population.
    counts = [name for name in names if name not in found and re.fullmatch(_A_COUNT, name)]
    if "N" not in roles.values() and len(counts) == 1:
        roles[counts[0]] = "N"
    assumed = _by_position(names, roles, known)
    roles |= {name: role for role, name in assumed.items()}
    return Reading({name: roles[name] for name in names if name in roles}, assumed)


def _by_position(names: Sequence[str], roles: Mapping[str, str], known: Mapping[str, object]) -> dict[str, str]:
    """From the first usual order with which the signature starts, or else for the one argument that is left."""
    for order in _USUAL_ORDERS:
        pairs = list(zip(order, names, strict=False))
        later = {roles.get(name) for name in names[len(order) :]}
        agrees = all(roles.get(name, role) == role or (role, roles[name]) == ("T", "budget") for role, name in pairs)
        is_whole = len(pairs) == len(order) and set(order) <= known.keys() and not later & set(order)
        if is_whole and agrees and sum(name in roles for _, name in pairs) >= _LEAST_NAMED:
            return {role: name for role, name in pairs if name not in roles}
    left, lacking = [name for name in names if name not in roles], _lacking(roles.values())
    return {lacking[0]: left[0]} if len(left) == len(lacking) == 1 else {}


def _lacking(roles: Collection[str]) -> list[str]:
    """Of those without which no program can search the box."""
    needed = ("fobj",) if "bounds" in roles else ("fobj", "lb", "ub")
    return [role for role in needed if role not in roles]


def as_setting(call: str) -> str:
    """How the user would give this call."""
    return by_caller(
        python=f'call="{call}"', overrides=f'"algorithm.call={call}"' if "'" in call else f"'algorithm.call={call}'"
    )


def placeholder(name: str) -> str:
    return f"<{name}>"


def advice_on_call(call: str, known: Mapping[str, object]) -> str:
    blank = " Put a value in place of each <name>." if "<" in call else ""
    return f"Say how to call it: {as_setting(call)}.{blank} A call may use {', '.join(known)}, and any expression."
