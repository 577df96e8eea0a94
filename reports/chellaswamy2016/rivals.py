"""Table 10 and section 4.5: DET's accuracy, speed and success, under each reading of the open settings."""

import math

import numpy as np
import pandas as pd

from pvbench import Trial
from pvbench.paper_tools import (
    SUCCESS_TOLERANCE,
    Comparison,
    Paper,
    Printed,
    Verdict,
    against_baseline,
    evaluations_to_reach,
    success_threshold,
)
from pvbench.reports.chellaswamy2016.attainable import Floor
from pvbench.reports.chellaswamy2016.terms import CASES, NO_SETTINGS, Case

_SPEED_RIVALS = ("ABSO", "HSA", "GA", "CPSO")  # those that section 4.5 ranks
_SPEED_TOLERANCE = 0.1  # A smaller gap is hard to see in a plot of the RMSE, such as Figs. 6 and 9.
_MARGINS = (SUCCESS_TOLERANCE, 0.01, 0.05)
_READINGS = {
    "DET": "with RC from 0.9",
    "DET, RC from 0.5": "with RC from 0.5",
    "DET, RC from 0.5, B = 0.2": "with RC from 0.5 and B = 0.2",
}
_COUNTS = ("evaluations", "iterations")


def add_statistics(paper: Paper, floors: dict[str, Floor]) -> None:
    def judge(label: tuple[str, str], column: str, printed: Printed) -> Verdict:
        trial = paper.trial("comparison", *label)
        if column == "success_rate":
            rate = _success_rate(trial, _optimum(paper, label[0]), SUCCESS_TOLERANCE)
            return Verdict(rate, "not_comparable", "The paper does not define success.")
        ours = trial.spread()[column]
        return (
            Verdict(ours, "not_comparable", NO_SETTINGS) if column == "std" else floors[label[0]].judge(printed, ours)
        )

    caption = f"The RMSE over all runs, in A. Our runs succeed within {100 * SUCCESS_TOLERANCE:g} % of the optimum."
    paper.beside("Table 10", caption, paper.printed("table10", labels=2), judge, digits=6)
    tests = {case.name: _tests(paper.trials("comparison", case.name), "DET") for case in CASES}
    table = pd.concat(tests, names=["problem", None]).reset_index("problem")
    caption = "DET against the others, with Holm's correction. The paper mentions this test but prints no result."
    paper.table("Table 10, Wilcoxon", caption, table, digits=3, folded=True)


def add_accuracy(paper: Paper, floors: dict[str, Floor]) -> None:
    paper.text(
        "The paper does not say where DET's mean crossover rate RC starts, or how large eq. 26's B is. Our DET starts "
        "at 0.9 with B = 0.1. We chose that start with results on the single diode in view. The paper lists a "
        "crossover constant of 0.5, so two other readings start there. The paper gives no settings for the rivals "
        "either, and some of ours end far above the printed results. So DET must beat both our runs of a rival and "
        "its printed result, where that is not below the proven bound."
    )
    printed = {case.name: _printed_results(paper, case) for case in CASES}
    values = {problem: {name: each.value for name, each in own.items()} for problem, own in printed.items()}
    table = pd.DataFrame(
        {"problem": case.name, "algorithm": name, "runs": len(trial.runs), "optimum (A)": _optimum(paper, case.name)}
        | {"our median (A)": np.median(trial.values), "printed (A)": values[case.name].get(name)}
        for case in CASES
        for name, trial in _all_trials(paper, case.name).items()
    )
    caption = "Each reading at equal evaluations, beside Table 10's median, or else the RMSE of Table 1, 3 or 5."
    paper.table("Accuracy", caption, table)

    def outcomes(own: str) -> list[bool | None]:
        pairs = []
        for case in CASES:
            trials = _all_trials(paper, case.name)
            others = [trial.values for name, trial in trials.items() if _family(name) != _family(own)]
            possible = [
                value.value
                for name, value in printed[case.name].items()
                if name != _family(own) and floors[case.name].allows(value)
            ]
            pairs += [(trials[own].values, np.asarray(rival)) for rival in (*others, *possible)]
        return paper.is_lower(pairs)

    rivals = table[~table["algorithm"].map(_is_det)]
    weakest = rivals.loc[(rivals["our median (A)"] / rivals["printed (A)"]).idxmax()]
    gaps = table.query("algorithm == 'DET'").eval("100 * (`our median (A)` / `optimum (A)` - 1)")
    paper.claim(
        "DET ends with a lower RMSE than CPSO, GA, HSA, ABSO, SA and PS.",
        {words: outcomes(name) for name, words in _READINGS.items()},
        test="For each problem: DET's runs end lower than our runs of each rival, and than its printed result.",
        evidence=f"With RC from 0.9, which we chose after seeing results, DET's median is at most {gaps.max():.2g} % "
        f"above the optimum. Our rivals can be much weaker than the paper's: {weakest['algorithm']} on the "
        f"{weakest['problem']} has {1e3 * weakest['our median (A)']:.3g} mA, against the printed "
        f"{1e3 * weakest['printed (A)']:.3g} mA.",
        table="Accuracy",
        control=("ABSO in DET's place", outcomes("ABSO")),
    )


def _printed_results(paper: Paper, case: Case) -> dict[str, Printed]:
    medians = paper.printed("table10", labels=2).loc[case.name]["median"]
    texts = paper.printed(f"table{case.parameters}")["rmse"].to_dict() | medians.to_dict()
    return {name: Printed(texts[name]) for name in paper.labels("comparison", case.name) if name in texts}


def add_speed(paper: Paper) -> None:
    needed: dict[str, dict[str, dict[str, np.ndarray]]] = {count: {} for count in _COUNTS}
    for case in (case for case in CASES if case.convergence_figure):
        threshold = success_threshold(_optimum(paper, case.name), _SPEED_TOLERANCE)
        trials = {n: t for n, t in _all_trials(paper, case.name).items() if _family(n) in ("DET", *_SPEED_RIVALS)}
        evaluations = {name: evaluations_to_reach(trial, threshold) for name, trial in trials.items()}
        needed["evaluations"][case.name] = evaluations
        needed["iterations"][case.name] = {n: evaluations[n] / _evaluations_per_iteration(trials[n]) for n in trials}
    table = pd.DataFrame(
        {"problem": problem, "algorithm": name}
        | {count: _whole(np.median(needed[count][problem][name])) for count in _COUNTS}
        for problem, own in needed["evaluations"].items()
        for name in own
    )
    caption = (
        f"What the median run needs to come within {100 * _SPEED_TOLERANCE:g} % of the optimum. Evaluations measure "
        "the work. Iterations favour DET, which has the largest population."
    )
    paper.table("Speed", caption, table)

    def outcomes(own: str, count: str) -> list[bool | None]:
        return paper.is_lower(
            (runs[own], runs[name]) for runs in needed[count].values() for name in runs if _family(name) != _family(own)
        )

    sentences = []
    for problem, runs in needed["evaluations"].items():
        medians = {name: float(np.median(each)) for name, each in runs.items()}
        rival = min((name for name in medians if not _is_det(name)), key=medians.__getitem__)
        theirs = f"the fastest rival, {rival}, needs {_whole(medians[rival])}"
        sentences.append(
            f"On the {problem}, DET's median run needs {_whole(medians['DET'])} evaluations, and "
            f"{theirs if math.isfinite(medians[rival]) else 'that of no rival gets there'}."
        )
    paper.claim(
        "DET converges faster than ABSO, HSA, GA and CPSO.",
        {
            f"{words} and counted in {count}": outcomes(name, count)
            for name, words in _READINGS.items()
            for count in _COUNTS
        },
        test=f"For one and two diodes: DET's runs come within {100 * _SPEED_TOLERANCE:g} % of the optimum sooner than "
        "those of each rival.",
        evidence=" ".join(sentences),
        table="Speed",
        control=("CPSO in DET's place", outcomes("CPSO", "iterations")),
    )


def add_success(paper: Paper) -> None:
    printed = paper.printed("table10", labels=2).astype(float)
    claimed = printed.xs("DET", level="algorithm")["success_rate"]
    table = pd.DataFrame(
        {"problem": case.name, "algorithm": name, "printed": claimed[case.name]}
        | {
            f"within {100 * margin:g} %": _success_rate(trial, _optimum(paper, case.name), margin)
            for margin in _MARGINS
        }
        for case in CASES
        for name, trial in _all_trials(paper, case.name).items()
        if _is_det(name)
    )
    paper.table("Success", "The share of runs that end near the optimum, for three margins of ours.", table, digits=2)

    # A threshold lies below the worst run of a row with failures, and above the best run of a row with successes.
    rows = printed.loc[CASES[0].name]
    failing, succeeding = rows.query("success_rate < 1")["max"], rows.query("success_rate > 0")["min"]
    least = table.query("algorithm == 'DET'").iloc[:, 3:].min()
    paper.claim(
        f"DET succeeds in {100 * claimed.min():.0f} to {100 * claimed.max():.0f} % of its runs.",
        [],
        test="There is none, since the paper does not define success.",
        evidence=f"No one threshold fits Table 10. With one diode, {failing.idxmin()} has failures although its worst "
        f"run has {1e3 * failing.min():.3g} mA, and {succeeding.idxmax()} has successes although its best run has "
        f"{1e3 * succeeding.max():.3g} mA. On its hardest problem, our DET ends {least.index[-1]} of the optimum in "
        f"{100 * least.iloc[-1]:.0f} % of runs, and {least.index[0]} in {100 * least.iloc[0]:.0f} %.",
        table="Success",
    )


def _all_trials(paper: Paper, problem: str) -> dict[str, Trial]:
    return paper.trials("comparison", problem) | paper.trials("readings", problem)


def _optimum(paper: Paper, problem: str) -> float:
    return Comparison(_all_trials(paper, problem)).best_known


def _family(label: str) -> str:
    return label.partition(",")[0]


def _is_det(label: str) -> bool:
    return _family(label) == "DET"


def _success_rate(trial: Trial, optimum: float, tolerance: float) -> float:
    return float(np.mean(trial.values <= success_threshold(optimum, tolerance)))


def _tests(trials: dict[str, Trial], baseline: str) -> pd.DataFrame:
    return against_baseline({label: trial.values for label, trial in trials.items()}, baseline, chosen_after=False)


def _evaluations_per_iteration(trial: Trial) -> int:
    name, settings = trial.setup.algorithm, trial.setup.settings
    if name == "hs":
        return 1
    size = int(settings["population"])
    if name == "cpso":
        return round(1.8 * size) + 1 if settings["version"] == "shrinking_box" else size + int(settings["probes"])
    return size - int(settings["elites"]) if name == "ga" else size


def _whole(count: float) -> str:
    return f"{count:,.0f}" if math.isfinite(count) else "never"
