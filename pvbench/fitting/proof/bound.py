"""The least that y·r can be on one region, for any vector y. The proofs for both RMSEs rest on it.

With u = V + Rs·I, G = 1/Rsh and θ = 1/nNsVth, the residuals are

    r = I − Iph + G·u + Σ I0_k·(exp(θ_k·u) − 1),

and each term of y·r is bounded from below on its own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats

Interval = tuple[float, float]

# Every rounding error below is less than this fraction of the magnitudes that enter it: at most
# 2⁻⁵²·(points + 8·exponent + 32), for up to 10⁵ points and exponents up to LARGEST_EXPONENT.
SLACK = 1e-10
LARGEST_EXPONENT = 3e4


@dataclass(frozen=True)
class Setting:
    """What all regions share. Points whose errors have a norm above ``ceiling`` need no bound: a better is known."""

    voltage: Floats  # V, in rising order
    current: Floats  # A
    photocurrent: Interval  # A
    conductance: Interval  # S
    saturation_currents: tuple[Interval, ...]  # A
    ceiling: float  # A


class Region(NamedTuple):
    series: Interval  # Ω
    thetas: tuple[Floats, ...]  # for each diode, a rising grid that spans its interval of θ, in 1/V


class Cap(NamedTuple):
    """At the point of highest u no loss is negative, so none exceeds ``current`` at ``voltage`` or above."""

    voltage: float
    current: float


class Bound(NamedTuple):
    """A lower bound, and how much of it the widths in θ and in Rs each cost."""

    value: float
    theta_loss: float
    series_loss: float


def junction_voltages(setting: Setting, series: Interval) -> Floats:
    """u at each end of the interval of Rs: shape (2, points)."""
    return setting.voltage + np.array(series)[:, None] * setting.current


def cap_of(setting: Setting, series: Interval) -> Cap:
    rounding = SLACK * (np.abs(setting.voltage) + series[1] * np.abs(setting.current))
    lowest = junction_voltages(setting, series).min(axis=0) - rounding
    top = int(lowest.argmax())
    if lowest[top] <= 0:
        return Cap(1.0, np.inf)
    terms = np.array([setting.ceiling, setting.photocurrent[1], -setting.current[top]])
    return Cap(lowest[top], max(terms.sum() + SLACK * np.abs(terms).sum(), 0.0))


def conductances(setting: Setting, cap: Cap) -> Interval:
    least, most = setting.conductance
    return least, max(least, min(most, cap.current / cap.voltage))


def amplitudes(saturation: Interval, cap: Cap, theta: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The range of I0·exp(scale) for a diode whose θ is at least ``theta``. It may be empty."""
    with np.errstate(all="ignore"):
        least, most = (np.exp(np.log(end) + scale) for end in saturation)
        allowed = cap.current * np.exp(scale - theta * cap.voltage) / -np.expm1(-theta * cap.voltage)
    return np.minimum(least, 1e300) * (1 - SLACK), np.fmin(most, allowed) * (1 + SLACK)


def least_product(setting: Setting, region: Region, cap: Cap, y: Floats) -> Bound:
    """A lower bound on y·r, over the points of the region that keep to the cap."""
    u = junction_voltages(setting, region.series)
    reach = np.abs(setting.voltage) + region.series[1] * np.abs(setting.current)  # ≥ |u|, without cancelling
    if max(theta[-1] for theta in region.thetas) * reach.max() > LARGEST_EXPONENT:
        return Bound(-np.inf, 0.0, np.inf)

    conductance = conductances(setting, cap)
    with np.errstate(all="ignore"):
        diodes = [
            _diode_bound(setting, region.series, cap, saturation, theta, y, reach.max())
            for saturation, theta in zip(setting.saturation_currents, region.thetas, strict=True)
        ]
        total = (
            y @ setting.current
            + np.min(np.multiply(setting.photocurrent, -y.sum()))
            + np.min(np.outer(conductance, u @ y))
            + sum(diode.value - SLACK * min(abs(diode.value), 1e300) for diode in diodes)
            - SLACK * np.abs(y) @ (np.abs(setting.current) + setting.photocurrent[1] + conductance[1] * reach)
        )
    value = -np.inf if np.isnan(total) else float(total)  # NaN, from ∞ − ∞, proves nothing.
    return Bound(value, sum(d.theta_loss for d in diodes), sum(d.series_loss for d in diodes))


def _diode_bound(
    setting: Setting, series: Interval, cap: Cap, saturation: Interval, theta: Floats, y: Floats, reach: float
) -> Bound:
    """The least of I0·φ, with φ(θ, Rs) = Σ y_j·(exp(θ·u_j) − 1), taken over the cells of the θ grid.

    On a cell φ is at least its least corner, less width²/8 times its largest curvature along each axis.
    """
    # The −1 is one more point, at u = 0. Each cell's exponentials are scaled to at most 1.
    weights, current = np.append(y, -y.sum()), np.append(setting.current, 0.0)
    u = np.pad(junction_voltages(setting, series), ((0, 0), (0, 1)))
    left, right = theta[:-1], theta[1:]
    exponents = np.stack([np.outer(side, end) for side in (left, right) for end in u])  # corner, cell, point
    scale = exponents.max(axis=(0, 2))
    terms = np.exp(exponents - scale[:, None])
    largest, smallest = (terms.max(axis=0), terms.min(axis=0))  # θ·u is bilinear, so its extremes are at corners
    rising, falling = np.maximum(weights, 0), np.minimum(weights, 0)

    # ∂²φ/∂θ² = Σ y·u²·exp(θu), and ∂²φ/∂Rs² = θ²·Σ y·I²·exp(θu).
    most_u2, least_u2 = np.max(u**2, axis=0), np.where(u[0] * u[1] > 0, np.min(u**2, axis=0), 0.0)
    theta_curvature = largest @ (rising * most_u2) + smallest @ (falling * least_u2)
    series_curvature = largest @ (rising * current**2) + smallest @ (falling * current**2)
    theta_width, series_width = right - left, right * (series[1] - series[0])
    theta_sag = theta_width**2 / 8 * np.maximum(theta_curvature, 0)
    series_sag = series_width**2 / 8 * np.maximum(series_curvature, 0)
    magnitude = 2 + (theta_width * reach) ** 2 + (series_width * np.abs(current).max()) ** 2
    corners = (terms @ weights).min(axis=0)
    phi = corners - theta_sag - series_sag - SLACK * np.abs(y).sum() * magnitude

    least, most = amplitudes(saturation, cap, left, scale)
    products = np.where(least > most, np.inf, np.where(phi < 0, most, least) * phi)
    worst = int(products.argmin())
    amplitude = most[worst] if phi[worst] < 0 else least[worst]
    return Bound(products[worst], amplitude * theta_sag[worst], amplitude * series_sag[worst])
