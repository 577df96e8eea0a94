"""Section 5.2.2: the 100 datasheets of Table A1."""

import numpy as np
import pandas as pd
from scipy import stats

from pvbench import Datasheet
from pvbench.paper_tools import ALPHA, Paper, line_panels
from pvbench.reports.cardenas2021.terms import LIMIT_OF_J, J

# A crystalline silicon cell of these years gives about 0.6 V or more. Less suggests another number of cells.
_POWER_MISMATCH = 0.02
_LEAST_VOC_PER_CELL_V = 0.59
_FIRST_THIN_FILM = 86
_INSIDE, _WIDER = "Best inside the limits", "Best with wider limits"


def add_modules(paper: Paper) -> None:
    table = pd.DataFrame(_row(paper, number) for number in paper.labels("modules"))
    limits = {name: {"": (table["number"], table[name])} for name in ("Rs,inf (Ω)", "Rsh,sup (Ω)")}
    caption = f"The limits for φ = 1 %. Modules {_FIRST_THIN_FILM} to 100 are thin films."
    paper.figure("Fig. 16", caption, line_panels(limits, "Module", log=limits, joined=False))
    panels = {
        J: {"Proposed": (table["number"], table["Proposed"])},
        "J minus that of Proposed (%)": {
            m: (table["number"], table[m] - table["Proposed"]) for m in ("Classic", _WIDER)
        },
    }
    paper.figure("Fig. 17", "J of each module: the best of three runs.", line_panels(panels, "Module", joined=False))
    paper.table("Fig. 17, values", "J in %, with a NOCT of 45 °C.", table, digits=4, folded=True)

    ours, why = (
        {"mean J": table["Proposed"].mean(), "limit of J": table["Proposed"].max()},
        "Table A1 gives no NOCT temperatures, so 45 °C stands in.",
    )
    caption = "The mean J, and the value that the paper says none exceeds beside our largest, in %."
    printed = paper.printed("text").loc[list(ours)]
    paper.beside(
        "Section 5.2.2", caption, printed, lambda name, _, value: paper.by_digits(value, ours[name], stand_in=why)
    )
    _judge_the_limit(paper, table["Proposed"])
    _judge_adaptive_limits(paper, table)

    gain, has_few_volts = table[_INSIDE] - table[_WIDER], table["flag"].str.contains("a cell")
    paper.finding(
        f"Wider limits lower the best mean J from {table[_INSIDE].mean():.2f} to {table[_WIDER].mean():.2f} %. But "
        f"{100 * gain[has_few_volts].sum() / gain.sum():.0f} % of that gain comes from {has_few_volts.sum()} rows "
        f"whose number of cells implies less than {_LEAST_VOC_PER_CELL_V} V a cell, so it says little about the "
        f"paper's limits. In {table['flag'].str.contains('Pmp').sum()} rows Imp·Vmp misses the printed power by over "
        f"{100 * _POWER_MISMATCH:g} %. Both kinds are flagged, and used as printed."
    )


def _row(paper: Paper, number: str) -> dict[str, object]:
    problem = paper.problem("modules", number, "Proposed")
    sheet, flags = problem.dataset, []
    assert isinstance(sheet, Datasheet) and sheet.noct
    if abs(mismatch := max(sheet.power_mismatch, sheet.noct.power_mismatch, key=abs)) > _POWER_MISMATCH:
        flags.append(f"Imp·Vmp misses Pmp by {100 * mismatch:+.1f} %")
    if int(number) < _FIRST_THIN_FILM and sheet.voc / sheet.cells < _LEAST_VOC_PER_CELL_V:
        flags.append(f"{sheet.voc / sheet.cells:.2f} V a cell")
    return (
        {"number": int(number), "module": sheet.name.split(maxsplit=2)[2]}
        | {"Rs,inf (Ω)": problem.limits["resistance_series"][0], "Rsh,sup (Ω)": problem.limits["resistance_shunt"][1]}
        | {method: trial.values.min() for method, trial in paper.trials("modules", number).items()}
        | {"flag": "; ".join(flags)}
    )


def _judge_the_limit(paper: Paper, at_45_c: pd.Series) -> None:
    by_noct = {45: at_45_c} | {
        int(noct): pd.Series(trial.values.min() for trial in paper.trials("noct", noct).values())
        for noct in paper.labels("noct")
    }
    table = pd.DataFrame(
        {
            "NOCT (°C)": noct,
            "mean J (%)": own.mean(),
            "largest J (%)": own.max(),
            "modules over 3 %": (own >= LIMIT_OF_J).sum(),
        }
        for noct, own in sorted(by_noct.items())
    )
    paper.table(
        "Section 5.2.2, other NOCTs",
        "The paper leaves each module's NOCT open. These are usual values.",
        table,
        digits=3,
    )
    largest = ", ".join(f"{own.max():.2f} % at {noct} °C" for noct, own in sorted(by_noct.items()))
    passed = table["modules over 3 %"] == 0
    depends = " So the result depends on a value that the paper leaves open." if passed.nunique() > 1 else ""
    paper.claim(
        "J stays under 3 % for all 100 datasheets.",
        passed,
        test=f"For each NOCT that we assume: all {len(at_45_c)} modules have a J under 3 %.",
        evidence=f"The largest J is {largest}.{depends}",
        table="Section 5.2.2, other NOCTs",
    )


def _judge_adaptive_limits(paper: Paper, modules: pd.DataFrame) -> None:
    adaptive, classic = (paper.trial("kc200gt", method).values for method in ("Proposed", "Classic"))
    wins = int((modules["Proposed"] < modules["Classic"]).sum())
    tests = pd.DataFrame(
        [
            (
                f"KC200GT, {len(adaptive)} runs",
                np.median(adaptive),
                np.median(classic),
                "rank-sum",
                stats.mannwhitneyu(adaptive, classic, alternative="less").pvalue,
            ),
            (
                f"{len(modules)} modules",
                modules["Proposed"].median(),
                modules["Classic"].median(),
                "signed-rank",
                stats.wilcoxon(modules["Proposed"], modules["Classic"], alternative="less").pvalue,
            ),
        ],
        columns=["data", "median J, Proposed (%)", "median J, Classic (%)", "one-sided test", "p"],
    )
    paper.table("Adaptive limits", "The same DE with and without them, at the same budget.", tests)
    paper.claim(
        "Adaptive limits give a lower J than the same DE with fixed limits.",
        tests["p"] < ALPHA,
        test=f"On KC200GT, and over the modules: J is lower, with p < {ALPHA}.",
        evidence=f"On KC200GT the median J is {np.median(adaptive):.4f} against "
        f"{np.median(classic):.4f} %. They win on {wins} of {len(modules)} modules (p = {tests['p'].iloc[1]:.1g}), "
        f"with a mean J of {modules['Proposed'].mean():.3f} against {modules['Classic'].mean():.3f} %.",
        table="Adaptive limits",
    )
