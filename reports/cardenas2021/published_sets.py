"""Table 3: seven published parameter sets for KC200GT, scored again."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import optimize

from pvbench import Circuit, Curve
from pvbench.experiments.cardenas2021.data import KC200GT
from pvbench.experiments.cardenas2021.translation import AS_PRINTED, BAND_GAPS, at_noct
from pvbench.paper_tools import Paper, Printed, Verdict, curve_families
from pvbench.reports.cardenas2021.terms import ELEMENTS, KEY_POINTS, first_generation, point_error

_AGREEMENT = 5e-4  # relative; what a J of four digits and parameters of five leave open


def add_published_sets(paper: Paper) -> None:
    printed = paper.printed("table3")
    sets = {method: [Printed(row[name]) for name in ELEMENTS] for method, row in printed.iterrows()}
    circuits = {method: _circuit([each.value for each in own]) for method, own in sets.items()}
    paper.table("Table 3, parameters", "The seven published sets.", printed[list(ELEMENTS)].reset_index())
    _rescore(paper, printed.drop(columns=list(ELEMENTS)), sets)
    scores = _compare_readings(paper, printed["J"].astype(float), circuits)

    trial, others = paper.trial("kc200gt", "Proposed"), scores.drop("Proposed")
    paper.claim(
        "On KC200GT the method has a lower J than six published parameter sets.",
        paper.is_lower((trial.values, score) for score in others),
        test="For each set: the method's runs end with a lower J, with eq. 22 as printed.",
        evidence=f"The median J of {len(trial.runs)} runs is {np.median(trial.values):.4f} %. The six sets score "
        f"{others.min():.4f} to {others.max():.3f} %.",
        table="Table 3, readings",
        control=("the first generation", paper.is_lower((first_generation(trial), score) for score in others)),
    )
    _draw(paper, {method: circuits[method] for method in scores.nsmallest(3).index})


def _circuit(values: Sequence[float]) -> Circuit:
    return Circuit(**dict(zip(ELEMENTS, values, strict=True)))


def _scores(circuit: Circuit, band_gap: str) -> dict[str, float]:
    """The key points at STC and NOCT, and J."""
    assert KC200GT.noct
    pairs = {"stc": (circuit.key_points(), KC200GT), "noct": (at_noct(circuit, band_gap).key_points(), KC200GT.noct)}
    errors = [
        point_error(key, (rated.isc, rated.voc, rated.imp, rated.vmp, rated.power)) for key, rated in pairs.values()
    ]
    points = {f"{name}_{at}": getattr(key, name) for at, (key, _) in pairs.items() for name in KEY_POINTS}
    return points | {"J": float(np.mean(errors))}


def _rescore(paper: Paper, printed: pd.DataFrame, sets: dict[str, list[Printed]]) -> None:
    def over_rounding(method: str, band_gap: str) -> pd.DataFrame:
        corners = itertools.product(*((each.least, each.most) for each in sets[method]))
        return pd.DataFrame(_scores(_circuit(corner), band_gap) for corner in corners)

    spans = {(method, name): over_rounding(method, name) for method in sets for name in BAND_GAPS}

    def judge(method: str, column: str, value: Printed) -> Verdict:
        as_printed, *others = ((name, spans[method, name][column]) for name in BAND_GAPS)
        slack = _AGREEMENT * value.value if column == "J" else 0.0
        causes = [
            f"It agrees with another reading: {name}."
            for name, own in others
            if value.meets(own.min() - slack, own.max() + slack)
        ]
        ours = _scores(_circuit([each.value for each in sets[method]]), AS_PRINTED)[column]
        span = (as_printed[1].min(), as_printed[1].max())
        return paper.by_interval(value, ours, span, "what the parameters' rounding allows", cause=" ".join(causes))

    paper.beside("Table 3", "Their key points and J, scored again with eq. 22 as printed.", printed, judge)


def _compare_readings(paper: Paper, printed: pd.Series, circuits: dict[str, Circuit]) -> pd.Series:
    """Returns each set's J with eq. 22 as printed."""
    scores = pd.DataFrame(
        {name: {method: _scores(each, name)["J"] for method, each in circuits.items()} for name in BAND_GAPS}
    )
    caption = "J in % with three band gaps. The last two are our readings, and are not what the paper prints."
    paper.table(
        "Table 3, readings", caption, pd.concat([printed.rename("printed"), scores], axis=1).reset_index(names="method")
    )

    optima = pd.DataFrame({"source": name} | _optimum(paper, name) for name in list(BAND_GAPS)[:2])
    best = paper.printed("table2").loc["Proposed", [*ELEMENTS[2:], "J"]].astype(float)
    caption = "The best fit of KC200GT with each band gap, beside the result that Table 2 prints."
    paper.table("Table 2, readings", caption, pd.concat([pd.DataFrame([{"source": "printed", **best}]), optima]))

    misses = 100 * (scores.div(printed, axis="index") - 1).abs().drop("Proposed").max()
    paper.finding(
        f"With eq. 22 as printed, the six other sets of Table 3 score within {misses.iloc[0]:.2g} % of their printed "
        f"J. If its 1.166 eV is read as silicon's usual 1.170 eV, they agree within {misses.iloc[1]:.1g} %. The best "
        f"possible J is then {optima['J'].iloc[1]:.5f} % instead of {optima['J'].iloc[0]:.5f} %, beside the printed "
        f"{best['J']} %."
    )
    return scores.iloc[:, 0]


def _optimum(paper: Paper, band_gap: str) -> dict[str, float]:
    """A local search from the best known fit, which so small a change of the band gap moves only a little."""
    problem, start = paper.problem("kc200gt", "Proposed"), paper.trial("kc200gt", "Best inside the limits").best

    def circuit(factors: Sequence[float]) -> Circuit:
        return problem.circuits({name: start[name] * each for name, each in zip(problem.limits, factors, strict=True)})[
            0
        ]

    tolerances = {"xatol": 1e-6, "fatol": 1e-10}
    found = optimize.minimize(
        lambda factors: _scores(circuit(factors), band_gap)["J"], np.ones(3), method="Nelder-Mead", options=tolerances
    )
    return {name: float(np.ravel(getattr(circuit(found.x), name))[0]) for name in ELEMENTS[2:]} | {"J": found.fun}


def _draw(paper: Paper, circuits: dict[str, Circuit]) -> None:
    assert KC200GT.noct
    conditions = {"STC": (KC200GT, circuits), "NOCT": (KC200GT.noct, {m: at_noct(c) for m, c in circuits.items()})}
    families = {}
    for name, (rated, own) in conditions.items():
        points = Curve(np.array([0, rated.vmp, rated.voc]), np.array([rated.isc, rated.imp, 0]))
        families[name] = {method: (None, circuit) for method, circuit in own.items()} | {"datasheet": (points, None)}
    paper.figure(
        "Fig. 15", "The three best published sets, and the datasheet's points.", curve_families(families, power=True)
    )  # type: ignore[arg-type]
