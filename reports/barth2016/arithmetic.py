"""Whether 20 runs can have the statistics that Tables 1 and 3 print. This needs no data."""

import math

import pandas as pd

from pvbench.paper_tools import Paper, Printed

_RUNS = 20


def add_arithmetic(paper: Paper) -> None:
    rows = []
    for number, labels in ((1, 3), (3, 2)):
        printed = paper.printed(f"table{number}", labels=labels)
        for label, (_, cells) in zip(printed.index, printed.iterrows(), strict=True):
            values = {str(name): Printed(text) for name, text in cells.items()}
            least, most = _possible_deviations(values["min"], values["mean"], values.get("max"))
            rows.append(
                {"row": ", ".join((f"Table {number}", *label)), "printed deviation (A)": values["std"].value}
                | {"least possible (A)": least, "most possible (A)": most, "possible": values["std"].meets(least, most)}
            )
    table = pd.DataFrame(rows)
    caption = "The standard deviations that 20 runs can have, given the other printed statistics and their rounding."
    paper.table("Printed statistics", caption, table, digits=3, folded=True)
    others = "; ".join(table.loc[~table["possible"], "row"])
    paper.finding(
        f"{table['possible'].sum()} of the {len(table)} rows of Tables 1 and 3 pass a check of their arithmetic for "
        f"{_RUNS} runs." + (f" These do not: {others}." if others else "")
    )


def _possible_deviations(lowest: Printed, mean: Printed, highest: Printed | None) -> tuple[float, float]:
    """Bounds in A that hold whether the deviation divides by n or by n − 1."""
    below = mean.most - lowest.least
    gap, most = max(mean.least - lowest.most, 0.0), below * math.sqrt(_RUNS)  # One run holds all the excess.
    if highest:
        gap = max(gap, highest.least - mean.most)
        # The inequality of Bhatia and Davis.
        most = min(most, math.sqrt(_RUNS / (_RUNS - 1) * below * (highest.most - mean.least)))
    return gap / math.sqrt(_RUNS - 1), most  # Samuelson's inequality gives the first.
