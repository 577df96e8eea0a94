"""The kinds of data that a problem can be posed on, and the one view that they share."""

from dataclasses import dataclass, fields, is_dataclass

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet, Rating
from pvbench.errors import InputError
from pvbench.fingerprints import digest
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C


@dataclass(frozen=True, eq=False)
class CurveSet:
    """Curves of one device at several conditions, to be fitted at once.

    Attributes:
        curves: the curves, each with its own conditions.
        name: what tables and messages call the set.
    """

    curves: tuple[Curve, ...]
    name: str = "curves"

    def __post_init__(self) -> None:
        vars(self).update(curves=tuple(self.curves))
        if len(self.curves) < 2:
            raise InputError(f"{self.name} needs at least two curves to be a set.")


@dataclass(frozen=True, eq=False, kw_only=True)
class FivePoints(Curve):
    """The points of King's model, in order: at 0, Voc/2, Vmp, (Vmp + Voc)/2 and Voc.

    Attributes:
        alpha_isc: the temperature coefficient of Isc in A/K, if known.
        beta_voc: the temperature coefficient of Voc in V/K, if known.
    """

    alpha_isc: float | None = None
    beta_voc: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.voltage.size != 5 or not (np.diff(self.voltage) > 0).all():
            raise InputError(f"{self.name} needs five points in order of rising voltage.")


Dataset = Curve | CurveSet | Datasheet
# No model or objective reads these.
_NOT_DATA = (
    "name",
    "usual_limits",
    "origin",
    "warnings",
    "is_complete",
    "gamma_pmp",
    "efficiency_200",
    "pan_parameters",
)


def curves_of(dataset: Dataset) -> tuple[Curve, ...]:
    """The dataset's points. A datasheet's are its three at standard test conditions."""
    if isinstance(dataset, Curve):
        return (dataset,)
    if isinstance(dataset, CurveSet):
        return dataset.curves
    rated = Curve(
        np.array([0, dataset.vmp, dataset.voc]),
        np.array([dataset.isc, dataset.imp, 0]),
        cells=dataset.cells,
        strings=dataset.strings,
        temperature=STC_TEMPERATURE_C,
        irradiance=STC_IRRADIANCE_W_M2,
        name=dataset.name,
        usual_limits=dataset.usual_limits,
        warnings=dataset.warnings,
    )
    return (rated,)


def warnings_of(dataset: Dataset) -> list[str]:
    """What the reader said of the dataset's file."""
    return list(dict.fromkeys(warning for curve in curves_of(dataset) for warning in curve.warnings))


def rating_of(dataset: Dataset) -> Rating | None:
    """The key points that the dataset states, if it states them."""
    if isinstance(dataset, FivePoints):
        voltage, current = dataset.voltage, dataset.current
        return Rating(isc=current[0], voc=voltage[4], imp=current[2], vmp=voltage[2])
    return dataset if isinstance(dataset, Datasheet) else None


def data_hash(dataset: Dataset) -> str:
    """A hash of every value in the dataset but those that only describe it, such as its name."""
    return digest(repr(_values(dataset)))


def _values(item: object) -> object:
    if is_dataclass(item):
        named = ((field.name, getattr(item, field.name)) for field in fields(item))
        return {name: _values(value) for name, value in named if value is not None and name not in _NOT_DATA}
    if isinstance(item, tuple):
        return [_values(part) for part in item]
    return item.tolist() if isinstance(item, np.ndarray | np.generic) else item
