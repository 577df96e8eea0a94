"""Tables 1 and 3, their arithmetic, and whether cuckoo search is the most reliable of the four algorithms."""

import math

import pandas as pd

from pvbench import Trial
from pvbench.paper_tools import Paper, Printed, Verdict
from pvbench.reports.barth2016.terms import MODELS

_RIVALS = ["PSO", "GA"]
_CURRENTS = {"solved": "", "on the grid": " on the grid"}  # and the end of each sweep's name
_RUNS = 20


def add_performance(paper: Paper, number: str, printed: pd.DataFrame, sweep: tuple[str, ...]) -> None:
    def judge(label: tuple[str, ...], statistic: str, value: Printed) -> Verdict:
        trial = paper.trial(*sweep, *label)
        return paper.by_statistic(value, trial.values, statistic, stand_in=paper.stand_in(trial))

    paper.beside(number, "Xfit in A on the fitting points, over all runs.", printed, judge, digits=3)
    means = pd.DataFrame({"printed": printed["mean"].astype(float)})
    means["ours"] = [paper.trial(*sweep, *label).spread()["mean"] for label in means.index]
    rows = [
        {"case": ", ".join(case)}
        | {f"{source} order": " ≤ ".join(group[source].sort_values().index.get_level_values(-1)) for source in means}
        | {"Kendall's tau": group["printed"].corr(group["ours"], method="kendall")}
        for case, group in means.groupby(list(means.index.names[:-1]), sort=False)
    ]
    caption = "The algorithms from the lowest mean to the highest."
    paper.table(f"{number}, rankings", caption, pd.DataFrame(rows), digits=2)


def add_mutations(paper: Paper) -> None:
    printed, rows = paper.printed("table1", labels=3), []
    for temperature in paper.labels("mutation"):
        theirs = printed.loc["two diodes", temperature, "GA"].astype(float)
        rows.append((temperature, "the paper's result", theirs["min"], theirs["mean"]))
        trials = {"uniform at 0.01, as printed": paper.trial("two diodes", temperature, "GA")}
        for name, trial in (trials | paper.trials("mutation", temperature)).items():
            rows.append((temperature, name, trial.values.min(), trial.values.mean()))
    table = pd.DataFrame(rows, columns=["temperature", "mutation", "min (A)", "mean (A)"])
    caption = (
        "The GA with two diodes. Its crossover only exchanges values, so all new values come from mutation. At the "
        "printed rate, a run draws about 40 for each parameter, anywhere between the limits. The other two rows are "
        "our readings: a higher rate, and a step that adapts its size, as MATLAB also offers."
    )
    paper.table("The GA's mutation", caption, table, digits=3)
    best = table[table["temperature"] == "0"].set_index("mutation")["min (A)"]
    paper.finding(
        f"With two diodes at 0 °C, the best run of our GA leaves {best['uniform at 0.01, as printed']:.3f} A with the "
        f"printed mutation, and {best['adaptive']:.3f} A with an adaptive one. The paper has {best.iloc[0]:.3f} A, and "
        "says that its GA needed much tuning. Our GA's rank may therefore say little about theirs."
    )


def _cases(paper: Paper, ending: str) -> dict[str, dict[str, Trial]]:
    """The four algorithms' trials on each of the paper's problems."""
    cases = {
        f"{model}, {temperature} °C": paper.trials(model + ending, temperature)
        for model in MODELS
        for temperature in paper.labels(model + ending)
    }
    thermal = "thermal" + ending
    return cases | {f"{model}, all temperatures": paper.trials(thermal, model) for model in paper.labels(thermal)}


def _contests(cases: dict[str, dict[str, Trial]], own: str, rivals: list[str]) -> list[bool | None]:
    pairs = ((trials[own].values, trials[rival].values) for trials in cases.values() for rival in rivals)
    return Paper.is_lower(pairs, by_means=True)


def _describe(cases: dict[str, dict[str, Trial]]) -> str:
    outcomes = _contests(cases, "CS", _RIVALS)
    return ", and ".join(
        f"against {rival} it wins {own.count(True)} and loses {own.count(False)}"
        for k, rival in enumerate(_RIVALS)
        for own in [outcomes[k :: len(_RIVALS)]]
    )


def add_reliability(paper: Paper) -> None:
    cases = {current: _cases(paper, ending) for current, ending in _CURRENTS.items()}
    measured = {"two diodes, Mitsubishi": paper.trials("measured")}
    table = pd.DataFrame(
        {"current": current, "case": case} | {name: trial.values.mean() for name, trial in trials.items()}
        for current, own in (cases | {"solved, on a measured curve": measured}).items()
        for case, trials in own.items()
    )
    is_reconstructed = paper.trial("thermal", MODELS[0], "CS").setup.reconstructed
    caption = "The mean Xfit in A. The grid is the paper's own way to find the current."
    paper.table(
        "Reliability", caption + " All curves but the last are reconstructed." * is_reconstructed, table, digits=4
    )
    means = table.iloc[-1]
    paper.claim(
        "Cuckoo search is more reliable than PSO and the GA: its mean error is lower on every problem.",
        {f"with the current {current}": _contests(own, "CS", _RIVALS) for current, own in cases.items()},
        test="For each problem and each of the two rivals: the runs of plain CS have the lower mean.",
        evidence=f"Plain CS was compared on {len(cases['on the grid'])} problems. On the paper's grid of currents, "
        f"{_describe(cases['on the grid'])}. In the other comparisons no difference is shown.",
        table="Reliability",
        basis="reconstruction" if is_reconstructed else "paper",
        control=("the GA in the place of CS", _contests(cases["on the grid"], "GA", ["PSO", "CS"])),
        carries_over=f"On a measured curve of another module, the mean error is {means['CS']:.3f} A for CS, "
        f"{means['PSO']:.3f} A for PSO and {means['GA']:.3f} A for the GA.",
    )
    worst = table[table["case"].str.endswith("all temperatures")].groupby("current")["CS-NMS"].max()
    paper.finding(
        f"Our CS-NMS is an approximation, and is in no verdict. With the thermal models its mean error is up to "
        f"{worst['on the grid']:.2f} A on the grid, against {worst['solved']:.3f} A with the solved current. The paper "
        "reports no such collapse, so it says nothing about the authors' program."
    )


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
