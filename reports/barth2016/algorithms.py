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


def _cases(paper: Paper) -> dict[tuple[str, str], dict[str, Trial]]:
    """The four algorithms' trials, by how the current is found and by the problem."""
    cases = {}
    for current, ending in _CURRENTS.items():
        for model in MODELS:
            for temperature in paper.labels(model + ending):
                cases[current, f"{model}, {temperature} °C"] = paper.trials(model + ending, temperature)
        for model in paper.labels("thermal" + ending):
            cases[current, f"{model}, all temperatures"] = paper.trials("thermal" + ending, model)
    return cases | {("solved, on a measured curve", "two diodes, Mitsubishi"): paper.trials("measured")}


def add_reliability(paper: Paper) -> None:
    table = pd.DataFrame(
        {"current": current, "case": case} | {name: trial.values.mean() for name, trial in trials.items()}
        for (current, case), trials in _cases(paper).items()
    )
    rival = table[_RIVALS].min(axis="columns")
    wins = table["CS"] < rival
    caption = "The mean Xfit in A. The grid is the paper's own way to find the current."
    if paper.trial("thermal", MODELS[0], "CS").setup.reconstructed:
        caption += " All curves but the last are reconstructed."
    paper.table("Reliability", caption, table.assign(**{"CS beats PSO and GA": wins}), digits=3)
    counts = [f"{own.sum()} of {own.size} ({current})" for current, own in wins.groupby(table["current"], sort=False)]
    paper.claim(
        "Cuckoo search is more reliable than PSO and the GA.",
        wins,
        test="For each case, with the current solved and on the paper's grid: plain CS has a lower mean than both.",
        evidence=f"Plain CS wins {', '.join(counts)}. It beats PSO in {(table['CS'] < table['PSO']).sum()} and the GA "
        f"in {(table['CS'] < table['GA']).sum()} of {len(table)}. Our approximation of CS-NMS beats both in "
        f"{(table['CS-NMS'] < rival).sum()}, and is not counted.",
        table="Reliability",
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
