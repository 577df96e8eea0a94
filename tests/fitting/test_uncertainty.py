import numpy as np
import pytest
from pvlib.pvsystem import i_from_v
from scipy.signal import lfilter

import pvbench
from pvbench import Curve, fit_curve

MODULE = {"photocurrent": 9.0, "saturation_current": 1e-9, "resistance_series": 0.3, "resistance_shunt": 300.0}


def test_each_error_is_the_larger_of_the_textbook_one_and_hc3():
    """Noise in the voltage makes the steep part noisier, so HC3 is the larger for Rs, and the smaller for Iph."""
    voltage = np.linspace(0, 38, 60)
    current = i_from_v(voltage + np.random.default_rng(0).normal(0, 0.01, voltage.size), **MODULE, nNsVth=1.7)
    fit = fit_curve(Curve(voltage=voltage, current=current))
    best = {name: fit.parameters[name] for name in (*MODULE, "nNsVth")}

    def model(name, factor):
        return i_from_v(voltage, **best | {name: best[name] * factor})

    jacobian = np.column_stack([(model(name, 1 + 1e-5) - model(name, 1 - 1e-5)) / 2e-5 for name in best])
    errors, influence = current - i_from_v(voltage, **best), np.linalg.pinv(jacobian)
    textbook = np.sqrt(np.square(influence).sum(axis=1) * (errors @ errors) / (voltage.size - len(best)))
    hc3 = np.sqrt(np.square(influence) @ np.square(errors / (1 - np.diag(jacobian @ influence))))
    assert (hc3 > 1.5 * textbook).any()
    assert (textbook > 1.5 * hc3).any()
    relative = [fit.standard_errors[name] / value for name, value in best.items()]
    assert relative == pytest.approx(np.maximum(textbook, hc3), rel=1e-2)


@pytest.mark.parametrize(("correlation", "least", "most"), [(0.0, 0, 0), (0.9, 18, 20)])
def test_correlated_errors_are_warned_of(correlation, least, most):
    circuit = pvbench.fit_curve(pvbench.load_dataset("pwp201")).circuit
    voltage, rng, warned = np.linspace(0, 16.7, 150), np.random.default_rng(0), 0
    for _ in range(20):
        noise = lfilter([1], [1, -correlation], rng.normal(0, 5e-4, voltage.size))
        fit = pvbench.fit_curve(pvbench.Curve(voltage, circuit.current(voltage) + noise))
        warned += any("correlated" in warning for warning in fit.warnings)
    assert least <= warned <= most
