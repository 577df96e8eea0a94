import itertools

import mpmath
import numpy as np
import pvlib
import pytest

from pvbench import Circuit, InputError

MODULE = {
    "photocurrent": 8.2,
    "saturation_current": 2e-9,
    "resistance_series": 0.3,
    "resistance_shunt": 190.0,
    "nNsVth": 1.48,
}


def random_circuit(seed):
    rng = np.random.default_rng(seed)
    diodes, cells = rng.integers(1, 4), rng.choice([1, 36, 144])
    return Circuit(
        photocurrent=10 ** rng.uniform(-3, 1.3),
        saturation_current=10 ** rng.uniform(-22, -4, diodes),
        nNsVth=cells * 0.026 * rng.uniform(0.5, 4, diodes),
        resistance_series=cells * 10 ** rng.uniform(-9, 0),
        resistance_shunt=cells * 10 ** rng.uniform(0, 7),
    )


def exact_current(circuit, junction_voltage):
    diodes = zip(circuit.saturation_current, circuit.nNsVth, strict=True)
    diode_current = sum(i0 * mpmath.expm1(junction_voltage / a) for i0, a in diodes)
    return circuit.photocurrent - diode_current - junction_voltage / circuit.resistance_shunt


def exact_voltage(circuit, junction_voltage):
    return junction_voltage - exact_current(circuit, junction_voltage) * circuit.resistance_series


def bisect(falling, low=-1e4, high=1e4):
    low, high = mpmath.mpf(low), mpmath.mpf(high)
    for _ in range(130):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low


@pytest.fixture(autouse=True)
def forty_digits():
    with mpmath.workdps(40):
        yield


@pytest.mark.parametrize("seed", range(30))
def test_solutions_match_mpmath(seed):
    circuit = random_circuit(seed)
    points = circuit.key_points()
    voc = bisect(lambda vd: exact_current(circuit, vd))
    assert points.voc == pytest.approx(float(voc), rel=1e-14, abs=0)

    for voltage in points.voc * np.array([-0.3, 0, 0.7, 1, 1.2]):
        exact = exact_current(circuit, bisect(lambda vd, v=voltage: v - exact_voltage(circuit, vd)))
        assert circuit.current(voltage) == pytest.approx(float(exact), rel=1e-13, abs=1e-13 * points.isc)

    for current in points.isc * np.array([-0.5, 0.5, 0.9]):
        exact = exact_voltage(circuit, bisect(lambda vd, i=current: exact_current(circuit, vd) - i))
        assert circuit.voltage(current) == pytest.approx(float(exact), rel=1e-13, abs=1e-13 * points.voc)

    def power(vd):
        return exact_current(circuit, vd) * exact_voltage(circuit, vd)

    peak = bisect(lambda vd: mpmath.diff(power, vd), 0, voc)
    assert points.imp == pytest.approx(float(exact_current(circuit, peak)), rel=1e-13, abs=0)
    assert points.vmp == pytest.approx(float(exact_voltage(circuit, peak)), rel=1e-13, abs=0)


def test_matches_pvlib():
    circuit, voltage, current = Circuit(**MODULE), np.linspace(-5, 35, 50), np.linspace(-1, 8, 50)
    assert circuit.current(voltage) == pytest.approx(pvlib.pvsystem.i_from_v(voltage, **MODULE), abs=1e-11)
    assert circuit.voltage(current) == pytest.approx(pvlib.pvsystem.v_from_i(current, **MODULE), abs=1e-10)
    assert circuit.key_points().pmp == pytest.approx(pvlib.pvsystem.singlediode(**MODULE)["p_mp"], rel=1e-11)


def test_solves_where_lambert_w_overflows():
    circuit = Circuit(
        photocurrent=1.03, saturation_current=1e-6, nNsVth=0.027416, resistance_series=2, resistance_shunt=1000
    )
    exact = exact_current(circuit, bisect(lambda vd: 17.4885 - exact_voltage(circuit, vd)))
    assert circuit.current(17.4885) == pytest.approx(float(exact), rel=1e-14)


def test_is_finite_at_every_corner_of_the_usual_limits():
    corners = ([0, 1e-300, 2], [0, 1e-320, 1e-30, 5e-5], [0.027416, 2], [0, 1e-320, 1e-12, 2], [0, 1e-9, 2000])
    for iph, i0, a, rs, rsh in itertools.product(*corners):
        circuit = Circuit(photocurrent=iph, saturation_current=i0, nNsVth=a, resistance_series=rs, resistance_shunt=rsh)
        points = circuit.key_points()
        solved = [*circuit.current([-1, 0, 17.4885]), *circuit.voltage([-0.3, 0, 1.03]), points.pmp]
        assert np.isfinite(solved).all(), circuit


def test_without_a_shunt_no_voltage_passes_more_than_the_photocurrent():
    circuit = Circuit(**MODULE | {"resistance_shunt": np.inf})
    assert circuit.voltage(0) == pytest.approx(1.48 * np.log1p(8.2 / 2e-9), rel=1e-15)
    assert circuit.voltage(9) == -np.inf


def test_a_module_scales_its_cell():
    cell = random_circuit(3)
    voltage = np.linspace(0, cell.key_points().voc, 9)
    module = cell.connected(series=36, parallel=2)
    assert module.current(36 * voltage) == pytest.approx(2 * cell.current(voltage), abs=1e-12)


@pytest.mark.parametrize(
    "fault", [{"resistance_series": -1}, {"nNsVth": 0}, {"nNsVth": [1, 2]}, {"photocurrent": np.nan}]
)
def test_refuses_unphysical_elements(fault):
    with pytest.raises(InputError, match=next(iter(fault))):
        Circuit(**MODULE | fault)
