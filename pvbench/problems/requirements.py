"""What a model or an objective can ask of a dataset. Each check returns what is lacking, or None."""

from collections.abc import Callable

from pvbench.data.dataset import CurveSet, Dataset, curves_of, rating_of
from pvbench.data.datasheet import Datasheet

Requirement = Callable[[Dataset], str | None]


def one_condition(dataset: Dataset) -> str | None:
    if isinstance(dataset, CurveSet):
        return "a single curve. Choose one, or fit them all with single_diode_thermal or double_diode_thermal"
    return None


def several_temperatures(dataset: Dataset) -> str | None:
    if len({curve.temperature for curve in curves_of(dataset)}) < 2:
        return "curves at several temperatures, such as dataset=bp350u dataset.temperature=all"
    return None


def curve_points(dataset: Dataset) -> str | None:
    if isinstance(dataset, Datasheet):
        return "a curve. For a datasheet choose objective=stc_noct_error, key_point_error or three_point_cost"
    return None


def key_points(dataset: Dataset) -> str | None:
    if rating_of(dataset) is None:
        return "stated key points: a datasheet, such as dataset=kc200gt, or a curve with dataset.five_points=true"
    return None


def noct_values(dataset: Dataset) -> str | None:
    if not isinstance(dataset, Datasheet) or dataset.noct is None:
        return "a datasheet with Isc, Voc, Imp and Vmp at NOCT too, such as dataset=kc200gt"
    return None
