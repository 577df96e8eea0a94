"""Fitted modules as PVsyst's .PAN files, and as rows of SAM's library of CEC modules.

A .PAN file has no band gap, since PVsyst takes that of the technology. A law with an effective one is adapted for it.
"""

import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import newton

from pvbench.analysis.rendering.tables import write_csv
from pvbench.data.datasheet import Datasheet
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.models.desoto import reference_keywords
from pvbench.problems.models.fitted import FittedLaw

_SAM_LIBRARY = "sam_library.csv"
_CONDITIONS = [(100.0, 15.0), (200.0, 15.0), (400.0, 50.0), (600.0, 65.0), (1000.0, 15.0), (1000.0, 65.0)]  # W/m², °C
_SAME_POWER = 1e-3
# Each column's unit, and SAM's variable.
_SAM_COLUMNS = {
    "Name": ("Units", "[0]"),
    "Technology": ("", "cec_material"),
    "Bifacial": ("", "lib_is_bifacial"),
    "STC": ("", ""),
    "A_c": ("m2", "cec_area"),
    "N_s": ("", "cec_n_s"),
    **{
        name: (unit, f"cec_{name.lower()}")
        for name, unit in (("I_sc_ref", "A"), ("V_oc_ref", "V"), ("I_mp_ref", "A"), ("V_mp_ref", "V"))
    },
    "alpha_sc": ("A/K", "cec_alpha_sc"),
    "beta_oc": ("V/K", "cec_beta_oc"),
    "T_NOCT": ("C", "cec_t_noct"),
    "a_ref": ("V", "cec_a_ref"),
    "I_L_ref": ("A", "cec_i_l_ref"),
    "I_o_ref": ("A", "cec_i_o_ref"),
    "R_s": ("Ohm", "cec_r_s"),
    "R_sh_ref": ("Ohm", "cec_r_sh_ref"),
    "Adjust": ("%", "cec_adjust"),
    "gamma_r": ("%/K", "cec_gamma_r"),
}


class Module(NamedTuple):
    name: str
    stem: str  # of its file's name
    law: FittedLaw
    datasheet: Datasheet | None = None


class Written(NamedTuple):
    summary: str
    warnings: list[tuple[str, str]]  # each after its module's name


def write_pan_files(modules: Sequence[Module], folder: Path, inputs: Collection[Path]) -> Written:
    warnings: list[tuple[str, str]] = []
    for module in modules:
        law, difference = with_silicons_gap(module.law)
        if not difference <= _SAME_POWER:
            warning = (
                "A .PAN file cannot hold the effective band gap, so muGamma was adapted. It keeps dPmp/dT, and the "
                f"power at 25 °C. From 15 to 65 °C, the file's power differs by up to {100 * difference:.1f} %."
            )
            warnings.append((module.name, warning))
        path = _spared(folder / f"{module.stem}.PAN", inputs)
        path.write_text(_pan_text(module, law), encoding="utf-8", newline="\r\n")
    which = path if len(modules) == 1 else f"{len(modules):,} .PAN files in {folder}"
    return Written(
        f"Wrote {which}, as crystalline silicon. Add the module's size. PVsyst itself was not tried.", warnings
    )


def write_sam_library(modules: Sequence[Module], folder: Path, inputs: Collection[Path]) -> Written:
    headings = [dict(zip(_SAM_COLUMNS, cells, strict=True)) for cells in zip(*_SAM_COLUMNS.values(), strict=True)]
    path = _spared(folder / _SAM_LIBRARY, inputs)
    write_csv(pd.DataFrame([*headings, *map(_sam_row, modules)], dtype=object), path)
    return Written(f"Wrote {path}. Fill in the area, and the NOCT where it is empty. SAM itself was not tried.", [])


WRITERS: dict[str, Callable[[Sequence[Module], Path, Collection[Path]], Written]] = {
    "pvsyst": write_pan_files,
    "cec": write_sam_library,
}


def _spared(path: Path, inputs: Collection[Path]) -> Path:
    """The path, or another if it is that of an input."""
    return _spared(path.with_stem(f"{path.stem}-fitted"), inputs) if path.resolve() in inputs else path


def with_silicons_gap(law: FittedLaw) -> tuple[FittedLaw, float]:
    """The law whose ideality's slope keeps dPmp/dT instead, and by what fraction its power differs at most."""
    if law.band_gap == SILICON_GAP_EV:
        return law, 0.0

    def law_at(slope: float) -> FittedLaw:
        return law.having(band_gap=SILICON_GAP_EV, ideality_slope=float(slope))

    adapted = law_at(newton(lambda slope: law_at(slope).slopes.gamma_pmp - law.slopes.gamma_pmp, 0.0, disp=False))
    return adapted, max(abs(adapted.key_points(*at).pmp / law.key_points(*at).pmp - 1) for at in _CONDITIONS)


def _pan_text(module: Module, law: FittedLaw) -> str:
    points, parameters = law.key_points(), law.parameters
    values = {
        **{"PNom": points.pmp, "Isc": points.isc, "Voc": points.voc, "Imp": points.imp, "Vmp": points.vmp},
        "muISC": 1000 * parameters["photocurrent_slope"],
        "muVocSpec": 1000 * (module.datasheet or module.law.slopes).beta_voc,
        "muPmpReq": 100 * law.slopes.gamma_pmp / points.pmp,
        "RShunt": law.circuit().resistance_shunt,
        "Rp_0": parameters["resistance_shunt_dark"],
        "Rp_Exp": parameters["shunt_exponent"],
        "RSerie": parameters["resistance_series_ref"],
        "Gamma": parameters["ideality_ref"],
        "muGamma": parameters["ideality_slope"],
        "RelEffic200": 100 * (law.efficiency() - 1),
    }
    name = re.sub(r"[=,]", "-", _on_one_line(module.name))  # Readers split a value at these.
    lines = [
        *("PVObject_=pvModule", "  Version=6.81", "  Flags=$0043", "", "  PVObject_Commercial=pvCommercial"),
        *(f"    Model={name}", "    DataSource=Fitted by pvbench", "  End of PVObject pvCommercial", ""),
        *("  Technol=mtSiMono", f"  NCelS={law.cells}", "  NCelP=1", "  GRef=1000", "  TRef=25.0"),
        *(
            f"  {key}={np.format_float_positional(value, 8, fractional=False, trim='0')}"
            for key, value in values.items()
        ),
        "End of PVObject pvModule",
    ]
    return "\n".join(lines) + "\n"


def _sam_row(module: Module) -> dict[str, object]:
    law = module.law
    points, sheet, keywords = law.key_points(), module.datasheet, reference_keywords(law.parameters, law.cells)
    alpha = sheet.alpha_isc if sheet and sheet.alpha_isc else keywords["alpha_sc"]
    return {
        **{"Name": _on_one_line(module.name), "Technology": "", "Bifacial": 0, "STC": points.pmp, "N_s": law.cells},
        **{"I_sc_ref": points.isc, "V_oc_ref": points.voc, "I_mp_ref": points.imp, "V_mp_ref": points.vmp},
        **keywords,
        **{"alpha_sc": alpha, "beta_oc": (sheet or law.slopes).beta_voc},
        "T_NOCT": sheet.noct.temperature if sheet and sheet.noct else None,
        "Adjust": 100 * (1 - keywords["alpha_sc"] / alpha) if alpha else 0.0,
        "gamma_r": 100 * law.slopes.gamma_pmp / points.pmp,
    }


def _on_one_line(name: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in name).split())
