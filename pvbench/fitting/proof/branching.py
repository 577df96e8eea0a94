"""Branch and bound over Rs and the idealities. The regions always cover the whole box."""

import heapq
import itertools
import math
import time
from typing import Any, NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.fitting.proof import residual, solved
from pvbench.fitting.proof.bound import LARGEST_EXPONENT, SLACK, Interval, Region, Setting, junction_voltages
from pvbench.fitting.proof.relaxation import Assessment
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import Limits
from pvbench.problems.parameters import without_diode_number

# For each objective: the module that gives `most_series` and `assess`.
PROOFS = {"residual_rmse": residual, "current_rmse": solved}

_FIRST_STEP = 0.5  # the width of a grid's cells, in e-folds at the highest voltage
_MOST_CELLS, _MOST_GRID_ENTRIES = 4096, 500_000
# The allowance for rounding swamps anything smaller than this fraction of the largest current.
_RESOLUTION = 20 * SLACK


class Node(NamedTuple):
    series: Interval
    thetas: tuple[Interval, ...]
    step: float
    learnt: Any = None


class Proof(NamedTuple):
    lower_bound: float  # on the RMSE, in A
    regions: int
    finished: bool = True


def prove(
    curve: Curve,
    limits: Limits,
    best_value: float,
    *,
    objective: str = "residual_rmse",
    gap: float,
    seconds: float = math.inf,
    regions: float = math.inf,
) -> Proof:
    """Raise the bound until it is within ``gap`` of ``best_value``, or the time or the regions run out."""
    deadline = time.monotonic() + seconds
    if not 0 < smallest_gap(curve, best_value) < 1:
        return Proof(0.0, 0)
    setting, root = pose(curve, limits, best_value, objective)
    reach = np.max(np.abs(curve.voltage) + root.series[1] * np.abs(curve.current))
    if max(most for _, most in root.thetas) * reach > LARGEST_EXPONENT:
        return Proof(0.0, 0)
    goal = setting.ceiling * (1 - max(gap, smallest_gap(curve, best_value))) * (1 + 2 * SLACK)
    interchangeable = len(set(zip(root.thetas, setting.saturation_currents, strict=True))) == 1

    order = itertools.count()
    open_nodes, closed, examined = [(0.0, next(order), root)], setting.ceiling, 0
    while open_nodes and examined < regions and time.monotonic() < deadline:
        inherited, _, node = heapq.heappop(open_nodes)
        examined += 1
        region = grid(setting, node)
        assessment = PROOFS[objective].assess(setting, region, goal, node.learnt)
        bound, node = max(assessment.bound.value, inherited), node._replace(learnt=assessment.learnt)
        children = [] if bound >= goal else _refine(setting, node, region, assessment, goal)
        closed = closed if children else min(closed, bound)
        for child in children:
            # Diodes with equal limits can be renumbered, so only descending θ needs covering.
            if not interchangeable or all(a[1] >= b[0] for a, b in itertools.combinations(child.thetas, 2)):
                heapq.heappush(open_nodes, (bound, next(order), child))
    norm = min(closed, open_nodes[0][0]) if open_nodes else closed
    return Proof(norm / math.sqrt(curve.current.size) * (1 - SLACK), examined, not open_nodes)


def smallest_gap(curve: Curve, best_value: float) -> float:
    """No proof comes closer to the best value than this fraction of it."""
    return _RESOLUTION * float(np.abs(curve.current).max()) / best_value if best_value else math.inf


def pose(curve: Curve, limits: Limits, best_value: float, objective: str = "residual_rmse") -> tuple[Setting, Node]:
    """The problem in the proof's variables. Reciprocals are widened to cover their rounding."""
    assert curve.temperature is not None and curve.cells is not None
    volts = thermal_voltage(curve.temperature, curve.cells)

    def reciprocal(ends: Interval, factor: float = 1.0) -> Interval:
        return (1 - SLACK) / (ends[1] * factor), (1 + SLACK) / (ends[0] * factor) if ends[0] else math.inf

    def each_diode(name: str) -> list[Interval]:
        return [ends for parameter, ends in limits.items() if without_diode_number(parameter) == name]

    order = np.argsort(curve.voltage, kind="stable")
    setting = Setting(
        curve.voltage[order],
        curve.current[order],
        limits["photocurrent"],
        reciprocal(limits["resistance_shunt"]),
        tuple(each_diode("saturation_current")),
        ceiling=best_value * math.sqrt(curve.current.size),
    )
    thetas = tuple(reciprocal(ends, volts) for ends in each_diode("ideality"))
    least, most = limits["resistance_series"]
    return setting, Node((least, max(least, min(most, PROOFS[objective].most_series(setting)))), thetas, _FIRST_STEP)


def grid(setting: Setting, node: Node) -> Region:
    reach = np.abs(junction_voltages(setting, node.series)).max()
    cells = [min(math.ceil((most - least) * reach / node.step), _most_cells(setting)) for least, most in node.thetas]
    return Region(
        node.series,
        tuple(np.linspace(*ends, max(count, 1) + 1) for ends, count in zip(node.thetas, cells, strict=True)),
    )


def _most_cells(setting: Setting) -> int:
    return min(_MOST_CELLS, _MOST_GRID_ENTRIES // setting.current.size)


def _refine(setting: Setting, node: Node, region: Region, assessment: Assessment, goal: float) -> list[Node]:
    """The nodes that replace one whose bound falls short of the goal."""
    bound, relaxed = assessment.bound, assessment.relaxed
    if relaxed < goal and (children := _unmix(node, region, assessment, goal)):
        return children
    if assessment.slope_loss > max(bound.theta_loss + bound.series_loss, (relaxed - bound.value) / 4):
        return _split_widest(node)

    # The width in θ or in Rs is to blame: whichever costs more or, if neither explains it, spans more e-folds.
    widths = [theta[1] - theta[0] for theta in region.thetas]
    by_theta, by_series = bound.theta_loss, bound.series_loss
    if relaxed < goal or not (relaxed - bound.value) / 4 < by_theta + by_series < math.inf:
        steepest = max(theta[-1] for theta in region.thetas)
        by_theta = max(widths) * np.abs(setting.voltage).max()
        by_series = (node.series[1] - node.series[0]) * steepest * np.abs(setting.current).max()
    if by_series >= by_theta:
        return _split_series(node)
    coarsest = int(np.argmax(widths))
    if region.thetas[coarsest].size > _most_cells(setting):
        return _split_theta(node, coarsest, sum(node.thetas[coarsest]) / 2)
    return [node._replace(step=node.step / 2.5)]


def _unmix(node: Node, region: Region, assessment: Assessment, goal: float) -> list[Node]:
    """Split a node whose mixture fits better than any real diode: in θ if it does so at a single Rs too."""
    middle = sum(node.series) / 2
    at_middle = assessment.relax(region._replace(series=(middle, middle)))
    if np.linalg.norm(at_middle.residuals) >= goal:
        return _split_series(node)
    means, spreads = zip(*map(_spread, region.thetas, at_middle.mixtures), strict=True)
    diode = int(np.argmax(spreads))
    return _split_theta(node, diode, means[diode]) if spreads[diode] > 0 else []


def _spread(theta: Floats, mixture: Floats) -> tuple[float, float]:
    """The mean θ of a mixture, and how unlike a single diode it is."""
    if np.count_nonzero(mixture) < 2:
        return theta.mean(), 0.0
    mean = np.average(theta, weights=mixture)
    return mean, float(mixture @ (theta - mean) ** 2)


def _split_widest(node: Node) -> list[Node]:
    """The slopes are about as uncertain, as a fraction, as Rs and θ are."""
    series, *thetas = (1 - least / most if most else 0.0 for least, most in (node.series, *node.thetas))
    diode = int(np.argmax(thetas))
    return _split_series(node) if series >= thetas[diode] else _split_theta(node, diode, sum(node.thetas[diode]) / 2)


def _split_series(node: Node) -> list[Node]:
    least, most = node.series
    middle = (least + most) / 2
    return [node._replace(series=half) for half in ((least, middle), (middle, most))]


def _split_theta(node: Node, diode: int, at: float) -> list[Node]:
    """The parts start again from a coarser grid, since they may not need their parent's."""
    least, most = node.thetas[diode]
    margin = (most - least) / 5
    at = min(max(at, least + margin), most - margin)
    before, after, step = node.thetas[:diode], node.thetas[diode + 1 :], min(2 * node.step, _FIRST_STEP)
    return [node._replace(thetas=(*before, part, *after), step=step) for part in ((least, at), (at, most))]
