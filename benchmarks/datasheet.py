"""Solve every module of pvlib's CEC table with pvbench and with pvlib, and score all by pvlib's solver.

usage: python benchmarks/datasheet.py [EVERY]    (the peers get every EVERY-th module; default 1)
"""

import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from pvlib.ivtools.sdm import fit_desoto, fit_desoto_batzelis

from pvbench import Datasheet, InputError, fit_datasheet, read_datasheets

REFERENCE = ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s"]
STARTS = {"IL_0": "I_L_ref", "Io_0": "I_o_ref", "Rs_0": "R_s", "Rsh_0": "R_sh_ref", "a_0": "a_ref"}


def rated(sheet: Datasheet) -> tuple[float, ...]:
    return sheet.vmp, sheet.imp, sheet.voc, sheet.isc, sheet.alpha_isc, sheet.beta_voc


def pvbench(sheet: Datasheet) -> dict[str, float]:
    return fit_datasheet(sheet).to_pvlib()


def desoto(sheet: Datasheet) -> dict[str, float]:
    return fit_desoto(*rated(sheet), sheet.cells)[0]


def batzelis(sheet: Datasheet) -> dict[str, float]:
    return fit_desoto_batzelis(*rated(sheet))


def desoto_from_batzelis(sheet: Datasheet) -> dict[str, float]:
    start = batzelis(sheet)
    return fit_desoto(*rated(sheet), sheet.cells, init_guess={key: start[name] for key, name in STARTS.items()})[0]


def score(method: Callable[[Datasheet], dict[str, float]], sheets: list[Datasheet]) -> None:
    rows, refusals, start = [], Counter(), time.process_time()
    for sheet in sheets:
        try:
            rows.append(method(sheet))
        except (InputError, RuntimeError) as error:
            rows.append({})
            refusals[str(error)] += isinstance(error, InputError)
    seconds = time.process_time() - start

    table, wanted = pd.DataFrame(rows, columns=REFERENCE), np.array([rated(sheet) for sheet in sheets])
    physical = (table[REFERENCE[1:-1]] > 0).all(axis=1) & (table["R_s"] >= 0)
    table, wanted = table[physical], wanted[physical]
    at = {t: pvlib.pvsystem.singlediode(*pvlib.pvsystem.calcparams_desoto(1000, t, **table)) for t in (25, 26)}
    matched = (abs(at[25][["v_mp", "i_mp", "v_oc", "i_sc"]] / wanted[:, :4] - 1) < 1e-3).all(axis=1)
    with_beta = matched & (abs((at[26]["v_oc"] - at[25]["v_oc"]) / wanted[:, 5] - 1) < 0.01)
    print(
        f"{method.__name__:21} {len(sheets):,} modules in {seconds:5.1f} s: {matched.sum():,} "
        f"({matched.sum() / len(sheets):.2%}) physical and within 0.1 %; "
        f"{with_beta.sum() / len(sheets):.2%} also β within 1 %"
    )
    for reason, count in (+refusals).items():
        print(f"  {count} refused: {reason}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # The peers overflow on their way.
    (path,) = (Path(pvlib.__file__).parent / "data").glob("sam-library-cec-modules-*.csv")
    modules = [reading.get() for reading in read_datasheets(path)]
    pvbench(modules[0])  # Compile, or load from the cache.
    score(pvbench, modules)
    for peer in (desoto, batzelis, desoto_from_batzelis):
        score(peer, modules[:: int(sys.argv[1]) if len(sys.argv) > 1 else 1])
