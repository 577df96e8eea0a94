"""The sweeps in a curve's points, in the order in which they were measured."""

import numpy as np

from pvbench.arrays import Floats

_LEAST_SWEEP_POINTS = 5
_JITTER = 0.05  # of the voltage range: a smaller step back does not end a sweep


def split_sweeps(voltage: Floats) -> list[slice]:
    """The stretches that each cross most of the voltage range. Points in no order are a single one."""
    whole = [slice(0, voltage.size)]
    span = voltage.max() - voltage.min()
    retreats = np.maximum.accumulate(voltage) - voltage, voltage - np.minimum.accumulate(voltage)
    if min(retreat.max() for retreat in retreats) <= _JITTER * span:
        return whole
    sweeps, start = [], 0
    for turn in [*_turns(voltage.tolist(), _JITTER * span), voltage.size - 1]:
        if turn > start:  # A single step is the jump back to the start of the next sweep.
            sweeps.append(slice(start, turn + 1))
            start = turn + 1
    sweeps[-1] = slice(sweeps[-1].start, voltage.size)
    parts = (voltage[sweep] for sweep in sweeps)
    orderly = all(part.size >= _LEAST_SWEEP_POINTS and np.ptp(part) > 0.6 * span for part in parts)
    return sweeps if orderly else whole


def is_forward(voltage: Floats) -> bool:
    """Whether a sweep runs from short circuit towards open circuit."""
    return bool(voltage[-1] > voltage[0])


def _turns(voltage: list[float], jitter: float) -> list[int]:
    turns, extreme, direction = [], 0, 0
    for j, value in enumerate(voltage):
        change = value - voltage[extreme]
        if change * direction > 0:
            extreme = j
        elif abs(change) > jitter:
            turns += [extreme] if direction else []
            extreme, direction = j, 1 if change > 0 else -1
    return turns
