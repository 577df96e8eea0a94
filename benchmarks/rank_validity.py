"""Whether the standard suite's ranking measures what it should. Each part prints a table of docs/benchmarks/ranking.md.

python benchmarks/rank_validity.py [agreement] [errors] [priors] [populations] [least_squares] [report]
"""

import sys
from contextlib import suppress
from dataclasses import replace
from functools import cache

import joblib
import numpy as np
import pandas as pd
from scipy import optimize
from scipy.stats import kendalltau

from pvbench import algorithms
from pvbench.analysis.statistics import significance
from pvbench.harness.execution.runner import run_seed
from pvbench.harness.execution.targets import best_value_of
from pvbench.options import load_option, ready_algorithms
from pvbench.problems.problem import box_of
from pvbench.ranking import ladder, shipped, uncertainty
from pvbench.ranking.entries import bundled_composer, compose_benchmark
from pvbench.results.optima import shipped_optimum

LADDER = ladder.LADDERS["final"]
KINDS = {name: load_option("algorithm", name) for name in ready_algorithms()}
COMPILED = [name for name, kind in KINDS.items() if kind.compiled and kind.track == "cost"]
REPEATS, SHORT_BUDGET = 100, 5_000


@cache
def benchmark(*overrides):
    return compose_benchmark(bundled_composer(), overrides)


def traces(optimiser, *overrides):
    """For each problem, those of its runs."""
    plans = [replace(plan, optimiser=optimiser, config=None) for plan in benchmark(*overrides).plans.values()]
    runs = joblib.Parallel(-1, "threading")(
        joblib.delayed(run_seed)(plan.task, number) for plan in plans for number in range(plan.runs)
    )
    return [[run.outcome.trace for run in runs[k : k + plans[0].runs]] for k in range(0, len(runs), plans[0].runs)]


def hitting_times(optimiser, *overrides):
    best_values = (best_value_of(plan.problem) for plan in benchmark(*overrides).plans.values())
    pairs = zip(traces(optimiser, *overrides), best_values, strict=True)
    return np.array([[LADDER.hitting_times(each[:, 0], each[:, 1], best) for each in own] for own, best in pairs])


def final_score(optimiser, *overrides):
    return ladder.final_scores(hitting_times(optimiser, *overrides)).mean()


@cache
def shipped_scores():
    """Of the cost track: the final and the anytime score on each problem."""
    records = {name: each for name, each in shipped.read_records(benchmark()).items() if each.track == "cost"}
    final = pd.DataFrame({name: ladder.final_scores(each.times) for name, each in records.items()})
    return final, pd.DataFrame({name: ladder.anytime_scores(each.times, 50_000) for name, each in records.items()})


def agreement():
    scores, plans = shipped_scores()[0], benchmark().plans.values()

    def between(chosen):
        return kendalltau(scores[np.array(chosen)].mean(), scores[~np.array(chosen)].mean()).statistic

    def with_a_new_run(*overrides):
        return kendalltau(scores[COMPILED].mean(), [final_score(KINDS[name](), *overrides) for name in COMPILED])[0]

    rows = {
        "The shipped draw, and that of `seed=1`": with_a_new_run("seed=1"),
        "Raw and wide boxes": between([plan.problem.coordinates == "raw" for plan in plans]),
        "This suite, and the final results on `classic`": with_a_new_run("suite=classic", "stop_gap=1e-4"),
        "Measured and synthetic curves": between([plan.problem.dataset.origin == "synthetic" for plan in plans]),
        "Residual and current RMSE": between([plan.problem.objective == "residual_rmse" for plan in plans]),
        "One diode and several": between([plan.problem.model == "single_diode" for plan in plans]),
    }
    print("| Rankings compared | Kendall's τ |\n|---|--:|")
    print("\n".join(f"| {name} | {tau:.2f} |" for name, tau in rows.items()))


def errors():
    """Each run of an optimiser is a whole ranking's worth of results. So two of them differ only by chance.

    No run is in two tests, so the tests are independent. A short budget allows many of them.
    """
    devices, p_values, covered = [benchmark().device(label) for label in benchmark().plans], [], []
    for name in shipped_scores()[0][COMPILED].mean().nlargest(10).index:  # Weak ones would tie at a score of 0.
        scores = np.isfinite(hitting_times(KINDS[name](), f"runs={REPEATS}", f"budget={SHORT_BUDGET}")).mean(axis=2)
        p_values += uncertainty.p_values(scores[:, ::2] - scores[:, 1::2], devices).tolist()
        low, high = uncertainty.intervals(scores, devices)
        others = (scores.mean(axis=0).sum() - scores.mean(axis=0)) / (REPEATS - 1)
        covered += ((low <= others) & (others <= high)).tolist()
    print(f"An optimiser differs from itself in {np.mean(np.array(p_values) < 0.05):.1%} of {len(p_values)} tests.")
    print(f"The interval holds the mean of the other runs in {np.mean(covered):.1%} of {len(covered)} cases.")


class BlindPrior:
    """Ignores every cost. Its points are mixed from the places where the optima of another draw lie in their boxes."""

    def __init__(self, points):
        self.points, self.places = points, {}
        for plan in benchmark("seed=1").plans.values():
            lower, upper = box_of(plan.problem).corners()
            place = (box_of(plan.problem).encode(shipped_optimum(plan.problem).parameters) - lower) / (upper - lower)
            self.places.setdefault((lower.size, plan.problem.coordinates == "raw"), []).append(place)

    def minimize(self, search, rng):
        places = np.array(self.places[search.dimension, bool((search.upper != 1).any())])
        drawn = np.column_stack([rng.choice(column, self.points) for column in places.T])
        search.evaluate(search.lower + drawn * (search.upper - search.lower))


def priors():
    scores = shipped_scores()[0].mean()
    rows = {f"{points:,} blind points from the prior": final_score(BlindPrior(points)) for points in (100, 50_000)}
    print("| Method | Final score | Rank in the cost track |\n|---|--:|--:|")
    for name, score in (rows | {"`random_search`": scores["random_search"]}).items():
        print(f"| {name} | {score:.3f} | {1 + (scores > score).sum()} |")


def populations():
    final, anytime = (scores.mean() for scores in shipped_scores())
    print("| Optimiser | Default population | Final score | With 20 | Rank | With 20 | Anytime rank | With 20 |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in final.sort_values(ascending=False).index:
        default = getattr(KINDS[name], "population", 20)
        if name in COMPILED and default != 20:
            times = hitting_times(KINDS[name](population=20))
            new = ladder.final_scores(times).mean(), ladder.anytime_scores(times, 50_000).mean()
            ranks = [
                1 + (scores.drop(name) > score).sum()
                for scores, own in zip((final, anytime), new, strict=True)
                for score in (scores[name], own)
            ]
            cells = [f"`{name}`", default or "18D", f"{final[name]:.2f}", f"{new[0]:.2f}", *ranks]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


class RestartedLeastSquares:
    """SciPy's ``least_squares`` in the unit cube, with its defaults."""

    def minimize(self, search, rng):
        def errors(unit):
            return search.errors(np.minimum(search.lower + unit * (search.upper - search.lower), search.upper))

        while search.remaining:
            with suppress(ValueError), np.errstate(all="ignore"):  # It refuses a start where the model is undefined.
                optimize.least_squares(errors, rng.random(search.dimension), bounds=(0, 1))


def least_squares():
    print("| Method | Final score | Solved (%) | Median evaluations |\n|---|--:|--:|--:|")
    for name, optimiser in {"Ours": algorithms.LevenbergMarquardt(), "SciPy": RestartedLeastSquares()}.items():
        times = hitting_times(optimiser)
        solved = times[..., -1][np.isfinite(times[..., -1])]
        share, score = 100 * solved.size / len(times), np.isfinite(times).mean()
        print(f"| {name} | {score:.3f} | {share:.0f} | {np.median(solved):,.0f} |")


def report():
    """Friedman's test of an ordinary report, among three copies of one optimiser on the classic problems."""
    copies, runs = 600, 5
    for own_seeds in ("false", "true"):
        overrides = "suite=classic", "budget=1000", f"runs={copies * runs}", f"seed_per_problem={own_seeds}"
        values = np.array([[trace[-1, 1] for trace in own] for own in traces(algorithms.PSO(), *overrides)])
        medians = np.median(values.reshape(len(values), copies // 3, 3, runs), axis=3).transpose(1, 0, 2)
        tests = [significance.friedman(significance.ranks(pd.DataFrame(each))).p_value for each in medians]
        print(f"seed_per_problem={own_seeds}: p < 0.05 in {np.mean(np.array(tests) < 0.05):.1%} of {len(tests)} tests")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (agreement, errors, priors, populations, least_squares, report)}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print(flush=True)
