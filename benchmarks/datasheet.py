"""Fits to datasheets: their errors on NREL's 20 modules, and how many modules of the CEC library they solve.

usage: python benchmarks/datasheet.py [measured] [priors] [library] [files]     about 9 minutes in all

pvlib computes every score. The CEC's own fitter needs the package NREL-PySAM.
"""

import itertools
import sys
import time
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from pvlib import pvarray, pvsystem
from pvlib.ivtools import sdm

from pvbench import Datasheet, InputError, Noct, fit_datasheet, load_dataset, read_datasheets
from pvbench.analysis.rendering.module_files import with_silicons_gap
from pvbench.data.matrices import nrel_modules
from pvbench.fitting.datasheet.family import Family
from pvbench.fitting.datasheet.fit import law_of
from pvbench.fitting.datasheet.pvsyst import Prior, fit_pvsyst

STC, LOW_LIGHT, NOCT = (1000, 25), (200, 25), (800, 50)  # A datasheet may state these, so none is scored.
KEY_POINTS = ("isc", "imp", "vmp", "voc")
CRYSTALLINE = ("mono-Si", "multi-Si", "HIT")
HULD_TYPES = {"CIGS": "CIS", "CdTe": "CdTe"}
CEC_TYPES = {"CIGS": "cigs", "CdTe": "cdte", "multi-Si": "multiSi", "mono-Si": "monoSi", "HIT": "monoSi"}
STARTS = {"IL_0": "I_L_ref", "Io_0": "I_o_ref", "Rs_0": "R_s", "Rsh_0": "R_sh_ref", "a_0": "a_ref"}


def rated(sheet: Datasheet) -> tuple[float, ...]:
    return sheet.vmp, sheet.imp, sheet.voc, sheet.isc, sheet.alpha_isc, sheet.beta_voc


def points(keywords, irradiance, temperature):
    law = "pvsyst" if "gamma_ref" in keywords else "cec" if "Adjust" in keywords else "desoto"
    return pvsystem.singlediode(*getattr(pvsystem, f"calcparams_{law}")(irradiance, temperature, **keywords))


class Module:
    """A measured module, with the datasheets that could be written for it."""

    def __init__(self, stated) -> None:
        curves = load_dataset("nrel_matrix", module=stated.name).curves
        key_points = {
            (c.irradiance, c.temperature): dict(zip(KEY_POINTS, (*c.current[:2], *c.voltage[1:]), strict=True))
            for c in curves
        }
        powers = {condition: each["imp"] * each["vmp"] for condition, each in key_points.items()}
        coefficients = {name: getattr(stated, name) for name in ("alpha_isc", "beta_voc", "gamma_pmp", "cells")}
        self.technology, self.sheet = stated.technology, Datasheet(**key_points[STC], **coefficients)
        self.with_low_light = replace(self.sheet, efficiency_200=5 * powers[LOW_LIGHT] / powers[STC])
        self.with_noct = replace(self.sheet, noct=Noct(**key_points[NOCT], temperature=NOCT[1]))
        scored = {condition: power for condition, power in powers.items() if condition not in (STC, LOW_LIGHT, NOCT)}
        self.conditions, self.powers = np.array(list(scored), float).T, np.array(list(scored.values()))

    def error(self, model) -> float:
        """The RMS error of Pmp in %, of pvlib's keywords or of the powers themselves."""
        powers = points(model, *self.conditions)["p_mp"] if isinstance(model, dict) else model
        return float(100 * np.sqrt(np.mean((np.asarray(powers) / self.powers - 1) ** 2)))


def sam(module: Module) -> dict:
    sheet = module.sheet
    kind, gamma = CEC_TYPES.get(module.technology, "amorphous"), 100 * sheet.gamma_pmp / sheet.power
    found = sdm.fit_cec_sam(kind, *rated(sheet), gamma, sheet.cells)
    names = ("I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref", "Adjust")
    return dict(zip(names, found, strict=True)) | {"alpha_sc": sheet.alpha_isc}


def huld(module: Module, kind: str, version: str) -> np.ndarray:
    return pvarray.huld(*module.conditions, module.sheet.power, cell_type=kind, k_version=version)


def summary(errors: pd.DataFrame, modules: list[Module]) -> pd.DataFrame:
    is_crystalline = np.array([module.technology in CRYSTALLINE for module in modules])
    parts = {"crystalline": errors[is_crystalline], "thin film": errors[~is_crystalline], "all": errors}
    medians = {name: part.median() for name, part in parts.items()}
    return pd.DataFrame(medians | {"worst": errors.max(), "fitted": errors.count()}).round(2)


def measured() -> None:
    methods = {
        "pvsyst, with the efficiency": lambda m: fit_datasheet(m.with_low_light, model="pvsyst").to_pvlib(),
        "pvsyst, with NOCT": lambda m: fit_datasheet(m.with_noct, model="pvsyst").to_pvlib(),
        **{
            name: lambda m, name=name: fit_datasheet(m.sheet, model=name).to_pvlib()
            for name in ("pvsyst", "cec", "desoto")
        },
        "pvlib's Batzelis": lambda m: sdm.fit_desoto_batzelis(*rated(m.sheet)),
        "pvlib's CEC": sam,
        **{
            f"pvlib's Huld, {version}": lambda m, version=version: huld(m, HULD_TYPES.get(m.technology, "cSi"), version)
            for version in ("pvgis5", "pvgis6")
        },
    }
    modules, errors = [Module(each) for each in nrel_modules()], {name: [] for name in methods}
    for (name, method), module in itertools.product(methods.items(), modules):
        try:
            errors[name].append(module.error(method(module)))
        except RuntimeError:
            errors[name].append(np.nan)
    print(f"Median RMS error of Pmp in %\n{summary(pd.DataFrame(errors), modules).to_string()}")


def priors() -> None:
    """Each module gets the prior that is best on the other technologies, so that it learns nothing from its twins."""
    modules = [Module(each) for each in nrel_modules()]
    grid = [Prior(*values) for values in itertools.product((0.1, 0.2, 0.3, 0.4), (16, 18, 20, 22), (1, 2, 4))]
    kinds, unseen = np.array([module.technology.split()[0] for module in modules]), {}
    for name in ("sheet", "with_low_light"):
        sheets = [getattr(module, name) for module in modules]
        errors = np.array(
            [
                [module.error(fit_pvsyst(sheet, Family(sheet), prior).to_pvlib()) for prior in grid]
                for module, sheet in zip(modules, sheets, strict=True)
            ]
        )
        unseen[name] = [
            own[np.log(errors[kinds != kind]).mean(axis=0).argmin()] for own, kind in zip(errors, kinds, strict=True)
        ]
    print(
        f"With the prior chosen without the module's technology\n{summary(pd.DataFrame(unseen), modules).to_string()}"
    )


def ours(model: str, sheet: Datasheet) -> dict[str, float]:
    fit = fit_datasheet(sheet, model=model)
    return {"EgRef": 1.121} | fit.to_pvlib()


def desoto_from_batzelis(sheet: Datasheet) -> dict[str, float]:
    start = sdm.fit_desoto_batzelis(*rated(sheet))
    return sdm.fit_desoto(*rated(sheet), sheet.cells, init_guess={key: start[name] for key, name in STARTS.items()})[0]


def score(name: str, method, sheets: list[Datasheet]) -> None:
    rows, start = [], time.process_time()
    for sheet in sheets:
        try:
            rows.append(method(sheet))
        except (InputError, RuntimeError):
            rows.append({})
    milliseconds = 1e3 * (time.process_time() - start) / len(sheets)
    table, wanted = pd.DataFrame(rows), np.array([(*rated(sheet), sheet.gamma_pmp) for sheet in sheets], float)
    physical = (table[["I_L_ref", "I_o_ref", "R_sh_ref"]] > 0).all(axis=1) & (table["R_s"] >= 0)
    table, wanted = table[physical], wanted[physical]
    stc, warm, cool = (points(table, 1000, temperature) for temperature in (25, 25.5, 24.5))
    matched = (abs(stc[["v_mp", "i_mp", "v_oc", "i_sc"]] / wanted[:, :4] - 1) < 1e-3).all(axis=1)
    beta, gamma = (abs((warm[key] - cool[key]) / wanted[:, k] - 1) for key, k in (("v_oc", 5), ("p_mp", 6)))
    shares = [
        matched,
        matched & (beta <= 0.1),
        matched & (gamma < 0.01),
        (table.get("EgRef", 1.121) != 1.121) & matched,
    ]
    print(f"| {name} | {milliseconds:.2g} | {' | '.join(f'{each.sum() / len(sheets):.1%}' for each in shares)} |")


def cec_library() -> list[Datasheet]:
    (path,) = (Path(pvlib.__file__).parent / "data").glob("sam-library-cec-modules-*.csv")
    return [reading.get() for reading in read_datasheets(path)]


def files() -> None:
    laws = (law_of(fit_datasheet(sheet, model="pvsyst")) for sheet in cec_library()[::20])
    percent = pd.Series([100 * with_silicons_gap(law)[1] for law in laws])
    print(f"The .PAN file against a law with an effective band gap, in %\n{percent[percent > 0].describe([0.5, 0.9])}")


def library() -> None:
    sheets = cec_library()
    print("| Method | ms a module | Match | and β within 10 % | and γ within 1 % | Effective band gap |")
    for model in ("desoto", "cec", "pvsyst"):
        ours(model, sheets[0])  # This compiles.
        score(model, partial(ours, model), sheets)
    score("fit_desoto", lambda sheet: sdm.fit_desoto(*rated(sheet), sheet.cells)[0], sheets)
    score("fit_desoto from Batzelis", desoto_from_batzelis, sheets)


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # The peers overflow on their way.
    parts = {"measured": measured, "priors": priors, "library": library, "files": files}
    for part in sys.argv[1:] or parts:
        parts[part]()
