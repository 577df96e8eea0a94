"""What a model or an objective can ask of a dataset. Each check returns what is lacking, or None."""

from collections.abc import Callable

from pvbench.data.dataset import CurveSet, Dataset, curves_of, rating_of
from pvbench.data.datasheet import Datasheet
from pvbench.input_names import argument

Requirement = Callable[[Dataset], str | None]


def one_condition(dataset: Dataset) -> str | None:
    if isinstance(dataset, CurveSet):
        return "a single curve. Choose one, or fit them all with a model of several conditions, such as pvsyst"
    return None


def several_temperatures(dataset: Dataset) -> str | None:
    if len({curve.temperature for curve in curves_of(dataset)}) < 2:
        return f"curves at several temperatures, such as all those of a file with {argument('curve', 'all')}"
    return None


def several_conditions(dataset: Dataset) -> str | None:
    curves = curves_of(dataset)
    if len({(curve.irradiance, curve.temperature) for curve in curves}) < 2:
        return f"curves at several conditions, such as all those of a file with {argument('curve', 'all')}"
    if unlit := [curve.name for curve in curves if curve.irradiance is None]:
        return f"the irradiance of every curve, and {unlit[0]} states none"
    return None


def all_irradiances_or_none(dataset: Dataset) -> str | None:
    unlit = [curve.name for curve in curves_of(dataset) if curve.irradiance is None]
    if 0 < len(unlit) < len(curves_of(dataset)):
        return f"the irradiance of every curve or of none, and {unlit[0]} states none"
    return None


def curve_points(dataset: Dataset) -> str | None:
    if isinstance(dataset, Datasheet):
        return "a curve. For a datasheet, choose an objective on key points"
    return None


def key_points(dataset: Dataset) -> str | None:
    if rating_of(dataset) is None:
        return f"stated key points: a datasheet, or a curve with {argument('five_points', True)}"
    return None


def noct_values(dataset: Dataset) -> str | None:
    if not isinstance(dataset, Datasheet) or dataset.noct is None:
        return "a datasheet with Isc, Voc, Imp and Vmp at NOCT too"
    return None
