import shutil
import subprocess

import numpy as np
import pvlib
import pytest
from scipy.optimize import brentq

from pvbench import Circuit, Diode, InputError, ShadedArray
from pvbench.physics.constants import thermal_voltage


def module(suns):
    return {
        "photocurrent": 8.2 * suns,
        "saturation_current": 2e-9,
        "resistance_series": 0.3,
        "resistance_shunt": 190 / suns,
        "nNsVth": 1.48,
    }


def array(pattern, **diodes):
    return ShadedArray([[Circuit(**module(suns)) for suns in string] for string in pattern], **diodes)


def test_equal_modules_without_diodes_are_one_larger_module():
    voltage = np.linspace(0, 70, 30)
    expected = Circuit(**module(1)).connected(series=2, parallel=3).current(voltage)
    assert array([[1, 1]] * 3, bypass=None, blocking=None).current(voltage) == pytest.approx(expected, abs=1e-12)


def test_a_string_matches_pvlib_and_scipy():
    diode, suns = Diode(), (1, 0.5, 0.2)

    def module_voltage(sun, current):
        def excess(voltage):
            bypassed = diode.saturation_current * np.expm1(-voltage / diode.nVth)
            return pvlib.pvsystem.i_from_v(voltage, **module(sun)) + bypassed - current

        return brentq(excess, -1, 40, xtol=1e-13)

    currents = np.array([0.1, 1.6, 2, 4.05, 6, 8.1])
    drops = diode.nVth * np.log1p(currents / diode.saturation_current)
    voltages = [sum(module_voltage(sun, current) for sun in suns) for current in currents] - drops
    assert array([suns]).current(voltages) == pytest.approx(currents, abs=1e-9)


@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize("pattern", [[[0.14, 0.97, 0.97]], [[0.96], [0.14], [0.14]], [[1, 0.3], [0.7, 0.6, 0.9]]])
def test_matches_ngspice(pattern, tmp_path):
    lines = [
        "shaded array",
        ".options temp=25 tnom=25 reltol=1e-7",
        ".model schottky D(IS=1e-6 N=1)",
        f".model junction D(IS=2e-9 N={1.48 / thermal_voltage(25)})",
        "Vload top 0 0",
    ]
    for s, string in enumerate(pattern):
        low = "0"
        for m, suns in enumerate(string):
            tag, elements = f"{s}x{m}", module(suns)
            lines += [f"I{tag} {low} j{tag} {elements['photocurrent']}", f"Dj{tag} j{tag} {low} junction"]
            lines += [f"Rp{tag} j{tag} {low} {elements['resistance_shunt']}", f"Rs{tag} j{tag} n{tag} 0.3"]
            lines.append(f"Db{tag} {low} n{tag} schottky")
            low = f"n{tag}"
        lines.append(f"Dk{s} {low} top schottky")
    lines += [".control", "dc Vload 0 99 0.5", "wrdata sweep.txt i(Vload)", "quit", ".endc", ".end"]
    (tmp_path / "array.cir").write_text("\n".join(lines) + "\n")
    subprocess.run(["ngspice", "-b", "array.cir"], cwd=tmp_path, check=True, capture_output=True)
    voltage, current = np.loadtxt(tmp_path / "sweep.txt", unpack=True)
    assert array(pattern).current(voltage) == pytest.approx(current, abs=1e-4)


@pytest.mark.parametrize(
    ("pattern", "count"),
    [([[1, 1, 1]], 1), ([[0.14, 0.97, 0.97]], 2), ([[0.5, 0.93, 0.7]], 3), ([[0.96], [0.14], [0.14]], 1)],
)
def test_finds_every_peak(pattern, count):
    shaded = array(pattern)
    peaks = shaded.peaks()
    assert len(peaks) == count
    for peak in peaks:
        beside = peak.voltage + np.array([-1e-3, 1e-3])
        assert (beside * shaded.current(beside) < peak.power).all()


def test_a_blocking_diode_stops_reverse_current():
    assert array([[1]]).current(40) == pytest.approx(-1e-6)
    assert array([[1]], blocking=None).current(40) < -10


def test_refuses_an_empty_string_and_a_negative_voltage():
    with pytest.raises(InputError, match="at least one"):
        ShadedArray([[]])
    with pytest.raises(InputError, match="0 or more"):
        array([[1]]).current(-1)
