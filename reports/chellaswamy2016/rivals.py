"""Table 10 and section 4.5: DET's accuracy, speed and success, under each reading of the open settings."""

import math

import numpy as np
import pandas as pd

from pvbench import Trial
from pvbench.paper_tools import (
    ALPHA,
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
from pvbench.reports.chellaswamy2016.terms import CASES, NO_SETTINGS

_SPEED_RIVALS = ("ABSO", "HSA", "GA", "CPSO")  # those that section 4.5 ranks
_SPEED_TOLERANCE = 0.1  # A smaller gap is hard to see in a plot of the RMSE, such as Figs. 6 and 9.
_ROUGH = "evaluations to twice the optimum"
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


def add_accuracy(paper: Paper) -> None:
    paper.text(
        "The paper does not say where DET's mean crossover rate RC starts, or how large eq. 26's B is. Our DET starts "
        "at 0.9 with B = 0.1. We chose that start with results on the single diode in view. The paper lists a "
        "crossover constant of 0.5, so two other readings start there. Each claim is judged by the reading that is "
        "best for DET. The paper gives no settings for the rivals, so theirs are our own, with two other readings."
    )
    rows = []
    for case in CASES:
        trials = _all_trials(paper, case.name)
        rivals = {name: trial for name, trial in trials.items() if not _is_det(name)}
        for name, trial in trials.items():
            row = {"problem": case.name, "algorithm": name, "runs": len(trial.runs)}
            row |= {"optimum (A)": _optimum(paper, case.name), "median RMSE (A)": np.median(trial.values)}
            if _is_det(name):
                # A rival counts once, and is beaten only if all its readings are. So a weak reading adds no win.
                tests = _tests(rivals | {name: trial}, name)
                beaten = (tests["outcome"] == "win").groupby(tests["against"].map(_family)).all()
                row |= {"rivals beaten": int(beaten.sum()), "not beaten": ", ".join(beaten.index[~beaten]) or "none"}
            rows.append(row)
    table = pd.DataFrame(rows, dtype=object)
    caption = "Each reading at equal evaluations. A rival is beaten only if each of its readings loses a rank-sum test."
    paper.table("Accuracy", caption, table)

    own = table[table["algorithm"].map(_is_det)]
    wins = own.groupby("algorithm", sort=False)["rivals beaten"].sum()
    pairs = len(CASES) * len({_family(name) for name in rivals})
    paper.claim(
        "DET ends with a lower RMSE than CPSO, GA, HSA, ABSO, SA and PS.",
        (own["not beaten"] == "none").groupby(own["problem"]).any(),
        test=f"For each problem: some reading of DET beats every rival in our runs (rank-sum test, Holm, {ALPHA}).",
        evidence=f"Wins in {pairs} comparisons: {'; '.join(f'{count} for {name}' for name, count in wins.items())}."
        + _dependence((own["not beaten"] == "none").groupby(own["problem"]).nunique().max() > 1),
        table="Accuracy",
    )


def add_speed(paper: Paper) -> None:
    rows = []
    for case in (case for case in CASES if case.convergence_figure):
        optimum = _optimum(paper, case.name)
        thresholds = success_threshold(optimum, _SPEED_TOLERANCE), 2 * optimum
        for name, trial in _all_trials(paper, case.name).items():
            if _is_det(name) or _family(name) in _SPEED_RIVALS:
                needed, rough = (float(np.median(evaluations_to_reach(trial, each))) for each in thresholds)
                rows.append((case.name, name, needed, needed / _evaluations_per_iteration(trial), rough))
    table = pd.DataFrame(rows, columns=["problem", "algorithm", *_COUNTS, _ROUGH])
    caption = (
        f"What the median run needs to come within {100 * _SPEED_TOLERANCE:g} % of the optimum. Evaluations measure "
        "the work. Iterations are a reading that favours DET, which has the largest population. The last column shows "
        "the early search, and is not tested."
    )
    paper.table("Speed", caption, table.assign(**{count: table[count].map(_whole) for count in (*_COUNTS, _ROUGH)}))

    fastest = table.loc[table.groupby("problem", sort=False)[_ROUGH].idxmin()]
    first = [f"{row.algorithm} ({row.problem})" for row in fastest.itertuples()]
    outcomes, parts, depends = [], [], False
    for problem, own in table.set_index("algorithm").groupby("problem", sort=False):
        is_det = own.index.map(_is_det).to_numpy(dtype=bool)
        for count in _COUNTS:
            det, rivals = own[count][is_det], own[count][~is_det]
            outcomes.append(det.min() < rivals.min())
            depends |= (det < rivals.min()).nunique() > 1
            rival = rivals.idxmin() if math.isfinite(rivals.min()) else "every rival"
            parts.append(f"{_whole(det.min())} against {_whole(rivals.min())} {count} ({problem}, {rival})")
    paper.claim(
        "DET converges faster than ABSO, HSA, GA and CPSO.",
        outcomes,
        test="For one and two diodes, counted in evaluations and in iterations: some reading of DET is the first whose "
        f"median run comes within {100 * _SPEED_TOLERANCE:g} % of the optimum.",
        evidence=f"DET's fastest reading against the fastest rival: {'; '.join(parts)}."
        + _dependence(depends)
        + f" The first to reach twice the optimum: {', '.join(first)}.",
        table="Speed",
    )


def add_success(paper: Paper) -> None:
    printed = paper.printed("table10", labels=2).astype(float)
    # Where all runs succeeded, the worst one did too. So the paper's threshold is at least this far above its best.
    perfect = printed[printed["success_rate"] == 1]
    implied = float((perfect["max"] / perfect["min"]).max() - 1)
    claimed = printed.xs("DET", level="algorithm")["success_rate"]
    loose, strict = (f"within {100 * tolerance:.2g} %" for tolerance in (implied, SUCCESS_TOLERANCE))
    table = pd.DataFrame(
        {"problem": case.name, "algorithm": name, "printed": claimed[case.name]}
        | {loose: _success_rate(trial, _optimum(paper, case.name), implied)}
        | {strict: _success_rate(trial, _optimum(paper, case.name), SUCCESS_TOLERANCE)}
        for case in CASES
        for name, trial in _all_trials(paper, case.name).items()
        if _is_det(name)
    )
    caption = (
        "The share of runs that end near the optimum. The paper does not define success. Table 10 counts all runs "
        f"of a row as successes although the worst is {100 * implied:.2g} % above the best, so that margin is our "
        "reading of its threshold. The stricter one is pvbench's usual threshold."
    )
    paper.table("Success", caption, table, digits=2)

    rates = table.groupby("problem", sort=False)
    passed = (table[loose] >= claimed.min()).groupby(table["problem"])

    def percents(shares: pd.Series) -> str:
        return ", ".join(f"{100 * share:.0f}" for share in shares) + " %"

    paper.claim(
        f"DET succeeds in {100 * claimed.min():.0f} to {100 * claimed.max():.0f} % of its runs.",
        passed.any(),
        test=f"For each problem: some reading of DET ends {loose} of the optimum, the margin that Table 10 implies, "
        f"in at least {100 * claimed.min():.0f} % of runs.",
        evidence=f"For one diode, two diodes and the module, the best reading has {percents(rates[loose].max())}, and "
        f"the worst {percents(rates[loose].min())}. The best ends {strict} in {percents(rates[strict].max())}."
        + _dependence(passed.nunique().max() > 1),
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


def _dependence(depends: bool) -> str:
    return " The outcome depends on the reading." if depends else " All readings give the same outcome."
