"""Figs. 4–6, and whether AHA is the most accurate of the 17 algorithms."""

import pandas as pd

from pvbench import Trial
from pvbench.paper_tools import Comparison, Paper, boxes, convergence
from pvbench.reports.li2023.terms import PAPERS_TERMS, is_inside_limits, reference_cell

_ITERATIONS = 800
_LEAST_RUNS_TO_TEST = 8  # With fewer, 16 corrected tests can hardly show any difference.
_CHANGES = {
    PAPERS_TERMS: "nothing",
    "only the budget": "budget",
    "only the coordinates": "coordinates",
    "equal evaluations": "both",
}


def _trials(paper: Paper, prefix: tuple[str, ...], terms: str) -> dict[str, Trial]:
    return {algorithm: paper.trial(*prefix, algorithm, terms) for algorithm in paper.labels(*prefix)}


def _medians(trials: dict[str, Trial]) -> "pd.Series[float]":
    return pd.Series(Comparison(trials).medians)


def add_convergence(paper: Paper) -> None:
    trials = _trials(paper, ("comparison",), PAPERS_TERMS)
    comparison = Comparison(trials)
    ranked = comparison.ranked()
    figure = convergence(ranked, comparison.best_known, None if paper.quick else _ITERATIONS)
    paper.figure("Fig. 4", f"Convergence: the median and the quartiles. {comparison.describe_target()}", figure)
    figure = boxes({name: trial.values for name, trial in ranked.items()}, "RMSE (A)")
    paper.figure("Fig. 5", "The final value of every run.", figure)
    seconds = {name: trial.runs["seconds"].to_numpy() for name, trial in ranked.items()}
    paper.figure("Fig. 6", "The time of a run.", boxes(seconds, "Running time (s)"))


def add_ranks(paper: Paper) -> None:
    paper.text(
        "The paper gives every algorithm 800 iterations, in raw units. Some algorithms make twice as many evaluations "
        "in an iteration as AHA. So we change one thing at a time: the budget becomes 320,400 evaluations for all, or "
        "the coordinates become the unit cube with logarithmic saturation currents. For the two measured modules, the "
        "upper limit of Iph is 10 A, since their currents are above the 6 A of Table 2."
    )
    own = "reconstructed xSi12922" if reference_cell(paper).reconstructed else "xSi12922"
    prefixes = {own: ("comparison",)} | {curve: ("measured", curve) for curve in paper.labels("measured")}
    cases = {
        (curve, _CHANGES[terms]): _trials(paper, prefix, terms)
        for curve, prefix in prefixes.items()
        for terms in paper.labels(*prefix, "AHA")
    }
    table = pd.DataFrame(
        {"curve": curve, "changed": change} | _standing(trials) for (curve, change), trials in cases.items()
    )
    caption = (
        "AHA against its best rival, by the median RMSE. A positive lead means that AHA's median is lower. The last "
        "column counts Holm-corrected rank-sum tests, where there are enough runs for them."
    )
    paper.table("AHA's place", caption, table, digits=4)
    _judge(paper, {curve: cases[curve, "nothing"] for curve in prefixes})
    ranks = table.groupby("changed", sort=False)["rank of AHA"].agg(lambda own: ", ".join(map(str, own)))
    paper.finding(
        f"AHA's ranks on the {len(prefixes)} curves are {ranks['nothing']} on the paper's terms, {ranks['budget']} "
        f"with equal budgets, and {ranks['coordinates']} with logarithmic coordinates. The last two rest on few runs."
    )
    _all_ranks(paper, cases, own)


def _contests(trials: dict[str, Trial], own: str = "AHA") -> dict[str, bool | None]:
    rivals = [name for name in trials if name != own]
    return dict(zip(rivals, Paper.is_lower((trials[own].values, trials[name].values) for name in rivals), strict=True))


def _describe(curve: str, trials: dict[str, Trial]) -> str:
    contests = _contests(trials)
    ties, losses = (", ".join(name for name in contests if contests[name] is each) for each in (None, False))
    wins = f"AHA beats {list(contests.values()).count(True)} of {len(contests)} rivals"
    outcome = f"{wins} and loses to {losses}" if losses else wins
    undecided = f" No difference is shown from {ties}." if ties else ""
    return f"On the {curve} curve, with {len(trials['AHA'].runs)} runs, {outcome}.{undecided}"


def _judge(paper: Paper, by_curve: dict[str, dict[str, Trial]]) -> None:
    (curve, trials), *others = by_curve.items()
    medians = 1e3 * _medians(trials)
    rival = medians.drop("AHA").idxmin()
    paper.claim(
        "AHA is the most accurate of the 17 algorithms.",
        _contests(trials).values(),
        test="On the paper's terms: AHA's runs end lower than those of each rival.",
        evidence=f"{_describe(curve, trials)} Its median RMSE is {medians['AHA']:.4f} mA, and that of the best rival, "
        f"{rival}, is {medians[rival]:.4f} mA.",
        table="AHA's place",
        basis="reconstruction" if reference_cell(paper).reconstructed else "paper",
        control=("the paper's middle algorithm, MFO, in AHA's place", _contests(trials, "MFO").values()),
        carries_over=" ".join(_describe(*each) for each in others),
    )


def _standing(trials: dict[str, Trial]) -> dict[str, object]:
    medians, runs = _medians(trials), trials["AHA"].values.size
    rival, outcomes = medians.drop("AHA").idxmin(), list(_contests(trials).values())
    counts = "/".join(str(outcomes.count(each)) for each in (True, None, False))
    return {
        "runs": runs,
        "rank of AHA": int(medians.rank(method="min")["AHA"]),
        "AHA (A)": medians["AHA"],
        "best rival": rival,
        "rival (A)": medians[rival],
        "lead (%)": 100 * (1 - medians["AHA"] / medians[rival]),
        "wins/ties/losses": counts if runs >= _LEAST_RUNS_TO_TEST else None,
    }


def _all_ranks(paper: Paper, cases: dict[tuple[str, str], dict[str, Trial]], own: str) -> None:
    printed = paper.printed("table3").astype(float)
    medians = pd.DataFrame({f"{curve}: {change}": _medians(trials) for (curve, change), trials in cases.items()})
    ranks = medians.rank(method="min").astype(int)
    ranks.insert(0, "printed", printed["rmse"].rank(method="min").astype(int))
    medians.insert(0, "evaluations", pd.Series({name: t.setup.budget for name, t in cases[own, "nothing"].items()}))
    order = ranks.sort_values("printed").index
    caption = "The rank of each median, by the curve and by what was changed."
    paper.table("Table 3, ranks", caption, ranks.loc[order].reset_index(names="algorithm"))
    caption = "The evaluations on the paper's terms, and the median RMSEs in A."
    paper.table("Table 3, medians", caption, medians.loc[order].reset_index(names="algorithm"), folded=True)
    ours = ranks[f"{own}: nothing"]
    mover = str((ours - ranks["printed"]).abs().idxmax())
    outside = " Its printed set lies outside Table 2, so that run did not keep to the limits as ours do."
    paper.finding(
        f"Our ranks have a correlation of {ours.corr(ranks['printed']):.2f} with the printed ones, which come from one "
        f"run each. {mover} moves most, from rank {ranks['printed'][mover]} to {ours[mover]}."
        + ("" if is_inside_limits(paper, printed.loc[mover]) else outside)
    )
