"""Predict held-out conditions with pvbench's laws and with pvlib's fitters, and time the fits.

usage: python benchmarks/together.py [PVsyst_demo.csv]

The file has all 3,585 outdoor curves. It is in tests/data of pvlib's source distribution. Without it, the 579
bundled curves stand in. Wherever pvlib knows a law, pvlib's own functions compute the scores.
"""

import contextlib
import resource
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from pvlib import pvarray, pvsystem
from pvlib.ivtools import sdm
from scipy.optimize import minimize

from pvbench import Curve, fit_together, load_dataset
from pvbench.data.matrices import nrel_modules
from pvbench.data.measured_modules import MITSUBISHI_ALPHA_ISC_A_K, MITSUBISHI_CELLS, mitsubishi_curves
from pvbench.fitting.conditions.fit import laws

# Irradiances in W/m², by temperature in °C.
FITTED = {25: (100, 400, 800, 1000), 15: (200,), 50: (400, 1000), 65: (600, 1000)}
CURVE_PEER = "fit_pvsyst_sandia"
OUTDOOR_FITTED, OUTDOOR_SPLITS = 120, 5
PVSYST = ("alpha_sc", "gamma_ref", "mu_gamma", "I_L_ref", "I_o_ref", "R_sh_ref", "R_sh_0", "R_sh_exp", "R_s", "EgRef")


def conditions(curves: Sequence[Curve]) -> np.ndarray:
    return np.array([(curve.irradiance, curve.temperature) for curve in curves]).T


def elements(module: dict, curves: Sequence[Curve]) -> tuple:
    if "Adjust" in module:
        return pvsystem.calcparams_cec(*conditions(curves), **module)
    if "a_ref" in module:
        return pvsystem.calcparams_desoto(*conditions(curves), **module)
    keywords = {name: module[name] for name in PVSYST}
    return pvsystem.calcparams_pvsyst(*conditions(curves), **keywords, cells_in_series=curves[0].cells)


def power_errors(module: dict, rows: Sequence[Curve]) -> np.ndarray:
    measured = np.array([row.voltage[1] * row.current[1] for row in rows])
    return 100 * (np.asarray(pvsystem.singlediode(*elements(module, rows))["p_mp"]) / measured - 1)


def rms(errors: Sequence[float]) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def matrix_peer(rows: Sequence[Curve]) -> dict:
    isc, voc, imp, vmp = np.array([(r.current[0], r.voltage[2], r.current[1], r.voltage[1]) for r in rows]).T
    return sdm.fit_pvsyst_iec61853_sandia_2025(*conditions(rows), isc, voc, imp, vmp, rows[0].cells)


def refined_peer(rows: Sequence[Curve]) -> dict:
    """With SciPy's default minimiser, as its docstring advises, on the relative errors that pvbench minimises too."""
    start = matrix_peer(rows)
    measured = np.array([(r.current[0], r.voltage[2], r.current[1], r.voltage[1], r.voltage @ r.current) for r in rows])
    logarithmic = ("I_L_ref", "I_o_ref", "gamma_ref", "R_s", "R_sh_ref", "R_sh_0", "EgRef")

    def module_at(x: np.ndarray) -> dict:
        scaled = {name: abs(start[name]) * np.exp(step) for name, step in zip(logarithmic, x, strict=False)}
        return (
            start
            | scaled
            | {"mu_gamma": start["mu_gamma"] + 1e-3 * x[-2], "alpha_sc": start["alpha_sc"] + 1e-3 * x[-1]}
        )

    def cost(x: np.ndarray) -> float:
        circuit = elements(module_at(x), rows)
        isc, voc = pvsystem.i_from_v(0, *circuit), pvsystem.v_from_i(0, *circuit)
        voltage = voc * np.linspace(0.5, 0.95, 181)[:, None]  # A parabola through the best three gives the maximum.
        power = voltage * pvsystem.i_from_v(voltage, *circuit)
        top, each = np.nan_to_num(power[1:-1]).argmax(axis=0) + 1, np.arange(len(rows))
        below, at, above = (power[top + step, each] for step in (-1, 0, 1))
        shift = (below - above) / (below - 2 * at + above) / 2
        vmp, pmp = voltage[top, each] + shift * (voltage[1] - voltage[0]), at - (below - above) * shift / 4
        errors = 100 * (np.array([isc, voc, pmp / vmp, vmp, pmp]).T / measured - 1)
        return float(np.nan_to_num(np.mean(errors**2), nan=1e9))

    return module_at(minimize(cost, np.zeros(len(logarithmic) + 2)).x)


def adr_errors(fitted: Sequence[Curve], tested: Sequence[Curve]) -> np.ndarray:
    """Of pvlib's efficiency model, which gives only the power."""
    known, unknown = (np.array([r.voltage @ r.current / r.irradiance for r in rows]) for rows in (fitted, tested))
    parameters = pvarray.fit_pvefficiency_adr(*conditions(fitted), known / known.max())
    return 100 * (known.max() * pvarray.pvefficiency_adr(*conditions(tested), **parameters) / unknown - 1)


def timed(call: Callable) -> tuple:
    """The result, the wall time and the CPU time, in s."""
    wall, cpu = time.perf_counter(), time.process_time()
    return call(), time.perf_counter() - wall, time.process_time() - cpu


def matrices() -> None:
    scores, recommended, times = {}, {}, []
    for module in nrel_modules():
        rows = load_dataset("nrel_matrix", module=module.name).curves
        fitted = [row for row in rows if row.irradiance in FITTED[row.temperature]]
        tested = [row for row in rows if row not in fitted]
        own = scores[module.name] = {
            "pvlib": rms(power_errors(matrix_peer(fitted), tested)),
            "pvlib, refined": rms(power_errors(refined_peer(fitted), tested)),
            "ADR": rms(adr_errors(fitted, tested)),
        }
        for name, law in laws().items():
            fit = fit_together(fitted, model=name, held_out=tested)
            errors = power_errors(fit.to_pvlib(), tested) if law.to_pvlib else fit.held_out_errors["pmp_error_percent"]
            own[name] = rms(errors)
        best, _, cpu = timed(partial(fit_together, rows))
        gap = next(fit.parameters["band_gap"] for fit in (best, *best.rivals) if fit.model == "pvsyst")
        recommended[module.name] = {"law": best.model, "band gap of pvsyst": round(gap, 3)}
        times.append(cpu)
    table = pd.DataFrame(scores).T
    wins = table.lt(table["pvlib, refined"].fillna(np.inf), axis=0).sum()
    summary = pd.DataFrame({"median": table.median(), "worst": table.max(), "beats the refined": wins}).T
    print(f"RMS error of Pmp in % on nine held-out conditions\n{pd.concat([table, summary]).round(2).to_string()}")
    print(f"\nFrom the whole matrix\n{pd.DataFrame(recommended).T}")
    print(f"\nCPU time of comparing all laws on a matrix: median {np.median(times):.1f} s, most {max(times):.1f} s")


def outdoor_curves(path: str | None) -> tuple[Sequence[Curve], np.ndarray]:
    """The curves, and the Isc, Imp, Vmp and Voc that the source states for each."""
    if path is None:
        stated = [(m.stated.isc, m.stated.imp, m.stated.vmp, m.stated.voc) for m in mitsubishi_curves()]
        return load_dataset("mitsubishi", curve="all").curves, np.array(stated)
    lines = [np.array(line.split(","), float) for line in Path(path).read_text().splitlines()[2:]]
    curves = [
        Curve(voltage, current, cells=MITSUBISHI_CELLS, temperature=stated[5], irradiance=stated[6])
        for stated, voltage, current in zip(lines[::3], lines[1::3], lines[2::3], strict=True)
    ]
    return curves, np.array(lines[::3])[:, :4]


def curve_peer(curves: Sequence[Curve], stated: np.ndarray) -> dict:
    data = dict(zip(("i_sc", "i_mp", "v_mp", "v_oc", "ee", "tc"), (*stated.T, *conditions(curves)), strict=True))
    data |= {"v": [curve.voltage for curve in curves], "i": [curve.current for curve in curves]}
    specs = {"cells_in_series": MITSUBISHI_CELLS, "alpha_sc": MITSUBISHI_ALPHA_ISC_A_K}
    with contextlib.redirect_stdout(None):  # It prints every iteration.
        return specs | sdm.fit_pvsyst_sandia(data, specs)


def median_rmse(module: dict, curves: Sequence[Curve]) -> float:
    circuits = np.array(np.broadcast_arrays(*elements(module, curves))).T
    pairs = zip(curves, circuits, strict=True)
    return float(np.median([rms(pvsystem.i_from_v(c.voltage, *circuit) - c.current) for c, circuit in pairs]))


def outdoors(path: str | None) -> None:
    curves, stated = outdoor_curves(path)
    scores = {}
    for seed in range(OUTDOOR_SPLITS):
        first, rest = np.split(np.random.default_rng(seed).permutation(len(curves)), [OUTDOOR_FITTED])
        fitted, tested = [curves[k] for k in first], [curves[k] for k in rest]
        scores[seed] = {CURVE_PEER: median_rmse(curve_peer(fitted, stated[first]), tested)}
        for name, law in laws().items():
            fit = fit_together(fitted, model=name, held_out=tested)
            scores[seed][name] = median_rmse(fit.to_pvlib(), tested) if law.to_pvlib else fit.held_out["median_rmse"]
    table = 1000 * pd.DataFrame(scores)
    print(f"\nMedian RMSE in mA of {len(curves) - OUTDOOR_FITTED:,} held-out curves, by the seed of the split")
    print(table.assign(median=table.median(axis=1)).round(1))
    for model in ("desoto", "pvsyst", None):
        _, wall, cpu = timed(partial(fit_together, curves, model=model))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(f"{len(curves):,} curves, {model or 'all laws'}: {wall:.1f} s, {cpu:.1f} s of CPU, {peak:.0f} MB so far")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # pvlib's fitters warn on thin films.
    fit_together(load_dataset("mse300"))  # This compiles the kernels.
    matrices()
    outdoors(sys.argv[1] if len(sys.argv) > 1 else None)
