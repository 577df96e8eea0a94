"""Limits, a guess and starting ranges from key points (Bastidas-Rodríguez et al. 2017, eq. 12–17, Table 1)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pvbench.data.dataset import Dataset, curves_of, rating_of
from pvbench.errors import InputError
from pvbench.experiments.bastidas2017.explicit import SILICON_BAND_GAP_EV, explicit_guess
from pvbench.input_names import argument, choice
from pvbench.physics.circuit import KeyPoints
from pvbench.problems.box import Box
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model
from pvbench.problems.problem import Problem, box_of


@dataclass(frozen=True)
class GuessedLimits(LimitRule):
    """
    Attributes:
        offer_guess: whether an optimiser gets the guess itself, or only the starting ranges around it.
    """

    name = "bastidas2017"
    offer_guess: bool = True

    def box(self, dataset: Dataset, model: Model) -> Box:
        box = _box_around_guess(dataset)
        return box if self.offer_guess else replace(box, guess={})


def raw_guess(dataset: Dataset, band_gap: float = SILICON_BAND_GAP_EV) -> dict[str, float]:
    """Eq. 5–11 as they stand. As in the paper, the temperature coefficients are those at STC throughout."""
    rated, curve = rating_of(dataset), curves_of(dataset)[0]
    alpha, beta = getattr(dataset, "alpha_isc", None), getattr(dataset, "beta_voc", None)
    if rated is None or alpha is None or beta is None or curve.cells is None or curve.temperature is None:
        raise InputError(
            f"{choice('bounds', 'bastidas2017')} needs key points and temperature coefficients: "
            f"{choice('dataset', 'sandia')}, a datasheet, or a curve with {argument('five_points', True)}, "
            f"{argument('alpha_isc')} (A/K at 1000 W/m²) and {argument('beta_voc')} (V/K)."
        )
    points = KeyPoints(isc=rated.isc, voc=rated.voc, imp=rated.imp, vmp=rated.vmp)
    return explicit_guess(
        points,
        alpha_isc=alpha,
        beta_voc=beta,
        cells=curve.cells,
        temperature=curve.temperature,
        band_gap=band_gap,
    )


def _box_around_guess(dataset: Dataset) -> Box:
    """Where the guess is unphysical it takes a limit: no shunt to speak of, or else the least value."""
    raw = raw_guess(dataset)
    isc = raw["photocurrent"]
    limits = {
        "photocurrent": (isc, 1.5 * isc),
        "saturation_current": (1e-10, 1e-2),
        "ideality": (0.5, 5.0),
        "resistance_series": (0.01, 10.0),
        "resistance_shunt": (10.0, 1e4),
    }
    guess = {}
    for name, (least, most) in limits.items():
        fallback = most if name == "resistance_shunt" else least
        guess[name] = min(max(raw[name], least), most) if raw[name] > 0 else fallback
    _, saturation, ideality, series, shunt = guess.values()
    start_ranges = {
        "photocurrent": (isc, isc * (1 + series / shunt)),
        "saturation_current": (saturation / 100, saturation * 100),
        "ideality": (ideality - 1, ideality + 1),
        "resistance_series": (series / 10, series * 10),
        "resistance_shunt": (shunt / 10, shunt * 10),
    }
    return Box(limits, guess=guess, start_ranges=start_ranges)


def guess_of(problem: Problem) -> Mapping[str, float]:
    """The guess that these limits offer, after any unphysical value was replaced."""
    return box_of(problem).guess
