"""Bounds: which rule gives the limits, the user's own limits over them, and the coordinates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real

from pvbench.data.dataset import Dataset, curves_of, rating_of
from pvbench.errors import InputError, finite_number, unknown
from pvbench.problems.box import COORDINATES, Box, Coordinates, Limits
from pvbench.problems.limits.derived import derived_limits
from pvbench.problems.limits.published import CLASSIC_LIMITS, barth2016_limits, li2023_limits
from pvbench.problems.models import Model, without_diode_number
from pvbench.problems.requirements import key_points

_LOGARITHMIC = ("saturation_current", "saturation_prefactor")
_MAY_BE_NEGATIVE = ("photocurrent_slope", "ideality_exponent", "series_coefficient", "shunt_coefficient")


@dataclass(frozen=True)
class Bounds:
    """Where a search may go.

    Attributes:
        name: an option of ``pvbench list bounds``.
        limits: the user's own, which replace the rule's: a (lower, upper) pair for a parameter, or one
            number to fix it. ``ideality`` stands for every diode's, and ``ideality_1`` for the first.
        coordinates: what the algorithm sees: ``raw`` units, the ``unit`` cube, or the unit cube with
            saturation currents on a ``log`` scale. By default ``log`` for derived limits, else ``raw``.
        phi: for ``cardenas2021``, the loss of power in % that sets the least Rs and the most Rsh.
    """

    name: str = "auto"
    _: KW_ONLY
    limits: Mapping[str, Sequence[float] | float] = field(default_factory=dict)
    coordinates: Coordinates | None = None
    phi: float = 1.0


def _literature(dataset: Dataset, model: Model, bounds: Bounds) -> Box:
    usual = curves_of(dataset)[0].usual_limits
    if usual in CLASSIC_LIMITS:
        return Box(CLASSIC_LIMITS[usual])
    if usual in _RULES:
        return _RULES[usual](dataset, model, bounds)
    raise InputError(f"The literature has no limits for {dataset.name}. Use bounds=derived or bounds=custom.")


def _auto(dataset: Dataset, model: Model, bounds: Bounds) -> str:
    """The literature's limits if they cover the model, else derived ones."""
    try:
        limits = _literature(dataset, model, bounds).limits
    except InputError:
        return "derived"
    return "literature" if all(_look_up(limits, name) for name in model.parameters) else "derived"


# These two need SciPy, which is slow to import.
def _cardenas2021(dataset: Dataset, model: Model, bounds: Bounds) -> Box:
    from pvbench.experiments.cardenas2021.limits import cardenas2021_limits

    if (rated := rating_of(dataset)) is None:
        raise InputError(f"bounds=cardenas2021 does not suit {dataset.name}: it needs {key_points(dataset)}.")
    return Box(cardenas2021_limits(rated, bounds.phi))


def _bastidas2017(dataset: Dataset, model: Model, bounds: Bounds) -> Box:
    from pvbench.experiments.bastidas2017.limits import bastidas2017_box

    return bastidas2017_box(dataset)


_RULES: dict[str, Callable[[Dataset, Model, Bounds], Box]] = {
    "literature": _literature,
    "derived": lambda dataset, model, bounds: Box(derived_limits(curves_of(dataset)[0]), "log"),
    "li2023": lambda dataset, model, bounds: Box(li2023_limits(curves_of(dataset)[0])),
    "barth2016": lambda dataset, model, bounds: Box(barth2016_limits(curves_of(dataset)[0], model)),
    "cardenas2021": _cardenas2021,
    "bastidas2017": _bastidas2017,
}


def resolve(bounds: Bounds, dataset: Dataset, model: Model) -> tuple[str, Box]:
    """The bounds' label in tables, and their box for this dataset and model."""
    if bounds.name not in (names := ("auto", "custom", *_RULES)):
        raise unknown("bounds", bounds.name, names)
    if bounds.coordinates not in (None, *COORDINATES):
        raise unknown("coordinates", bounds.coordinates, COORDINATES)
    if bounds.name == "custom" and not bounds.limits:
        raise InputError("bounds=custom needs limits, such as 'bounds.resistance_series=[0,0.5]'.")

    rule = _auto(dataset, model, bounds) if bounds.name in ("auto", "custom") else bounds.name
    offered = _RULES[rule](dataset, model, bounds)
    own = _own_limits(bounds, model)
    limits = {}
    for name in model.parameters:
        ends = _look_up(own, name) or _look_up(offered.limits, name)
        if ends is None:
            raise InputError(
                f"bounds={rule} has no limits for {name} of {model.name}. "
                f"Give them as 'bounds.{name}=[lower,upper]', or choose other bounds."
            )
        limits[name] = (float(ends[0]), float(ends[1]))
    if all(least == most for least, most in limits.values()):
        raise InputError("Every parameter is fixed, so there is nothing to search. Widen some limits.")

    coordinates = bounds.coordinates or offered.coordinates
    logarithmic = tuple(name for name in limits if without_diode_number(name) in _LOGARITHMIC)
    guess = offered.guess if offered.guess.keys() >= limits.keys() else {}
    label = "custom" if own else rule
    if coordinates != offered.coordinates:
        label += f"-{coordinates}"
    return label, Box(limits, coordinates, logarithmic, guess, offered.start_ranges if guess else {})


def _look_up(limits: Limits, parameter: str) -> tuple[float, float] | None:
    return limits.get(parameter) or limits.get(without_diode_number(parameter))


def _own_limits(bounds: Bounds, model: Model) -> Limits:
    known = {*model.parameters, *map(without_diode_number, model.parameters)}
    own = {}
    for name, given in bounds.limits.items():
        if name not in known:
            raise unknown(f"parameter of {model.name}:", name, known)
        try:
            least, most = (given, given) if isinstance(given, Real) else given  # type: ignore[misc]
        except (TypeError, ValueError):
            raise InputError(f"The limits of {name} must be [lower,upper] or one number, not {given}.") from None
        least, most = (finite_number(f"A limit of {name}", end) for end in (least, most))
        if least > most:
            raise InputError(f"The limits of {name} are crossed: {least:g} is above {most:g}. Put the lower first.")
        if least < 0 and without_diode_number(name) not in _MAY_BE_NEGATIVE:
            raise InputError(f"{name} cannot be negative, but its lower limit is {least:g}. Start it at 0.")
        if most == 0 and without_diode_number(name) in ("ideality", "resistance_shunt"):
            raise InputError(f"The model is undefined where {name} is 0. Raise its upper limit.")
        own[name] = (least, most)
    return own
