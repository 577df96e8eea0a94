"""Whether any parameters can give the printed RMSEs, under eq. 11 or under a more favourable reading."""

from typing import NamedTuple

import pandas as pd

from pvbench import Bounds, Problem, certify
from pvbench.paper_tools import Paper, Printed, Verdict
from pvbench.reports.chellaswamy2016.terms import CASES, NO_SETTINGS

# The paper states no limits, so a value is called unattainable only if it is so within these too.
WIDE_LIMITS = {
    "photocurrent": (0, 2),
    "saturation_current": (0, 1e-3),
    "ideality": (0.5, 5),
    "resistance_series": (0, 5),
    "resistance_shunt": (0, 1e5),
}
_WHERE = "on the original curve, with n from 0.5 to 5, I0 to 1 mA, Iph to 2 A, Rs to 5 Ω and Rsh to 100 kΩ"


class Floor(NamedTuple):
    """How low a problem's RMSE can go within the wide limits, in A."""

    lower_bound: float | None
    best_current_rmse: float

    def judge(self, printed: Printed, ours: float) -> Verdict:
        where = _WHERE
        if self.allows_as_current_rmse(printed):
            where += f"; the RMSE of the solved current, another quantity, does reach {self.best_current_rmse:.4e}"
        return Paper.unless_unattainable(printed, Verdict(ours, "not_comparable", NO_SETTINGS), self.lower_bound, where)

    def allows(self, printed: Printed) -> bool:
        return self.lower_bound is None or printed.ceiling > self.lower_bound

    def allows_as_current_rmse(self, printed: Printed) -> bool:
        return printed.ceiling > self.best_current_rmse


def floor_of(problem: Problem) -> Floor:
    residual, current = (
        Problem(problem.dataset, model=problem.model, objective=objective, bounds=Bounds(limits=WIDE_LIMITS))
        for objective in ("residual_rmse", "current_rmse")
    )
    return Floor(certify(residual).lower_bound, certify(current, gap=0.9).best_value)


def add_attainable(paper: Paper, floors: dict[str, Floor]) -> None:
    rows, headline = [], {}
    for case in CASES:
        floor, best_runs = floors[case.name], paper.printed(f"table{case.parameters}")["rmse"]
        statistics = paper.printed("table10", labels=2).loc[case.name][["min", "median", "max", "mean"]]
        headline[case.name] = Printed(best_runs["DET"])
        below = [p for p in map(Printed, [*best_runs, *statistics.to_numpy().ravel()]) if not floor.allows(p)]
        rows.append(
            {"problem": case.name, "DET, printed (A)": best_runs["DET"], "bound of eq. 11 (A)": floor.lower_bound}
            | {"best solved-current RMSE (A)": floor.best_current_rmse, "printed values below the bound": len(below)}
            | {"of these, possible for the solved current": sum(map(floor.allows_as_current_rmse, below))}
        )
    table = pd.DataFrame(rows)
    caption = (
        f"The RMSEs of Tables 1, 3, 5 and 10 against a proven bound, {_WHERE}. Eq. 11 puts the measured current into "
        "the diode equation. The RMSE of the solved current is another quantity, and is shown as a reading."
    )
    paper.table("Attainable RMSE", caption, table, digits=4)

    pairs = ". ".join(
        f"For the {name}, the paper prints {1e3 * printed.value:g} mA, and the bound is "
        f"{1e3 * (floors[name].lower_bound or 0):.4g} mA"
        for name, printed in headline.items()
    )
    as_current = sum(floors[name].allows_as_current_rmse(printed) for name, printed in headline.items())
    paper.claim(
        "DET reaches the RMSEs of Tables 1, 3 and 5, the lowest in each table.",
        [floors[name].allows(printed) for name, printed in headline.items()],
        test="For each problem: the printed RMSE is not below the proven bound of the paper's objective, eq. 11.",
        evidence=f"{pairs}. If the authors computed the RMSE of the solved current instead of eq. 11, {as_current} of "
        f"the {len(headline)} values are possible. That is our reading, and not what the paper states.",
        table="Attainable RMSE",
    )
    below_count, possible = table.iloc[:, -2:].sum()
    sets = sum(len(paper.printed(f"table{case.parameters}")) for case in CASES)
    paper.finding(
        f"{below_count} printed RMSEs lie below the proven bound of eq. 11. If the authors computed the RMSE of the "
        f"solved current instead, {possible} of them are possible. Of {sets} printed parameter sets, "
        f"{paper.count('reproduced', 'Rescored')} can give their printed RMSE under eq. 11, allowing for rounding.",
        first=True,
    )
