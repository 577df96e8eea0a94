"""How the diode equation responds to an error in each parameter."""

import numpy as np
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.errors import InputError
from pvbench.physics.circuit import Circuit


def sensitivities(circuit: Circuit, voltage: ArrayLike, *, solved: bool = False) -> dict[str, Floats]:
    """∂I/∂parameter of a single diode at each voltage in V (Bastidas-Rodríguez et al. 2017, eq. 18–22).

    The entry ``nNsVth`` times Ns·kT/q is the derivative by the ideality.

    Args:
        circuit: a circuit of one diode.
        voltage: at the terminals, in V.
        solved: the paper holds the current on the equation's right side fixed. With this, the current
            moves there too, which divides every derivative by 1 + g·Rs.

    Returns:
        By each parameter's name, the derivative at each voltage, in A per unit of that parameter.
    """
    if len(circuit.nNsVth) != 1:
        raise InputError("Sensitivities are for a circuit of one diode.")
    (saturation,), (nNsVth,), shunt = circuit.saturation_current, circuit.nNsVth, circuit.resistance_shunt
    current = circuit.current(voltage)
    junction = np.asarray(voltage) + current * circuit.resistance_series
    diode_conductance = saturation * np.exp(junction / nNsVth) / nNsVth
    conductance = diode_conductance + 1 / shunt
    derivatives = {
        "photocurrent": np.ones_like(current),
        "saturation_current": -np.expm1(junction / nNsVth),
        "nNsVth": diode_conductance * junction / nNsVth,
        "resistance_series": -current * conductance,
        "resistance_shunt": junction / shunt**2,
    }
    feedback = 1 + conductance * circuit.resistance_series if solved else 1.0
    return {name: derivative / feedback for name, derivative in derivatives.items()}
