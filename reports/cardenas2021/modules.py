"""Section 5.2.2: the 100 datasheets of Table A1."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pvbench import Datasheet, Trial
from pvbench.paper_tools import Paper, line_panels
from pvbench.reports.cardenas2021.terms import LIMIT_OF_J, J, first_generation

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
    _judge_the_limit(paper)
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


def _by_noct(paper: Paper, results: Callable[[Trial], np.ndarray] = lambda trial: trial.values) -> pd.DataFrame:
    """The best J of each module (a row) for each NOCT in °C (a column)."""
    trials = {45: {number: paper.trial("modules", number, "Proposed") for number in paper.labels("modules")}}
    trials |= {int(noct): paper.trials("noct", noct) for noct in paper.labels("noct")}
    return pd.DataFrame(
        {noct: {int(number): results(trial).min() for number, trial in trials[noct].items()} for noct in sorted(trials)}
    )


def _judge_the_limit(paper: Paper) -> None:
    best = _by_noct(paper)
    columns = {"mean J (%)": best.mean(), "largest J (%)": best.max(), "modules over 3 %": (best >= LIMIT_OF_J).sum()}
    caption = "The paper leaves each module's NOCT open. These are usual values."
    paper.table("Section 5.2.2, other NOCTs", caption, pd.DataFrame(columns).reset_index(names="NOCT (°C)"), digits=3)
    printed = float(paper.printed("text").loc["mean J", "value"])
    likely = (best.mean() - printed).abs().idxmin()
    paper.claim(
        "J stays under 3 % for all 100 datasheets.",
        {f"with a NOCT of {noct} °C": own < LIMIT_OF_J for noct, own in best.items()},
        test="For each module: the best of three runs has a J under 3 %.",
        evidence=f"The paper does not give the modules' NOCT. With {likely} °C, our mean J of "
        f"{best[likely].mean():.2f} % is nearest to the printed {printed} %, and the largest J is "
        f"{best[likely].max():.2f} %.",
        table="Section 5.2.2, other NOCTs",
        control=("the first generation", _by_noct(paper, first_generation)[likely] < LIMIT_OF_J),
    )


def judge_technologies(paper: Paper, carries_over: str) -> None:
    def largest(best: pd.DataFrame) -> pd.DataFrame:
        return best.groupby(np.where(best.index < _FIRST_THIN_FILM, "crystalline", "thin-film")).max()

    worst = largest(_by_noct(paper))
    paper.claim(
        "The model is accurate at STC and NOCT for modules of different technologies.",
        {f"with a NOCT of {noct} °C": own < LIMIT_OF_J for noct, own in worst.items()},
        test="For the crystalline and for the thin-film datasheets: every J is under the paper's 3 %.",
        evidence=f"With a NOCT of 45 °C, the largest J is {worst.loc['crystalline', 45]:.2f} % for the crystalline "
        f"modules, and {worst.loc['thin-film', 45]:.2f} % for the thin films.",
        table="Fig. 17, values",
        control=("the first generation", largest(_by_noct(paper, first_generation))[45] < LIMIT_OF_J),
        carries_over=carries_over,
    )


def _judge_adaptive_limits(paper: Paper, modules: pd.DataFrame) -> None:
    adaptive, classic = (paper.trial("kc200gt", method).values for method in ("Proposed", "Classic"))
    differences = modules["Proposed"] - modules["Classic"]
    table = pd.DataFrame(
        [
            (
                f"KC200GT, {len(adaptive)} runs",
                adaptive.mean(),
                classic.mean(),
                np.median(adaptive) - np.median(classic),
            ),
            (f"{len(modules)} modules", modules["Proposed"].mean(), modules["Classic"].mean(), differences.median()),
        ],
        columns=["data", "mean J, Proposed (%)", "mean J, Classic (%)", "median difference (%)"],
    )
    caption = (
        "The same DE with and without them, at the same budget. The modules differ far more than the two methods do, "
        "so the methods are compared module by module."
    )
    paper.table("Adaptive limits", caption, table, digits=4)
    paper.claim(
        "Adaptive limits give a lower J than the same DE with fixed limits.",
        paper.is_lower([(adaptive, classic), (differences, 0)]),
        test="Over the runs on KC200GT, and over the modules: J is lower with adaptive limits.",
        evidence=f"On KC200GT the median J is {np.median(adaptive):.4f} % with them, and {np.median(classic):.4f} % "
        f"without. They give the lower J for {(differences < 0).sum()} of {len(modules)} modules.",
        table="Adaptive limits",
        control=(
            "one half of the runs with fixed limits against the other",
            paper.is_lower([(classic[::2], classic[1::2])]),
        ),
    )
