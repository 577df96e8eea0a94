"""A run that went wrong says so, wherever its result is shown."""

import copy
import re
from pathlib import Path

import numpy as np
import pytest
from sweeps import stored

import pvbench

BUDGET = 200


class Sampler:
    """It spends shares of the budget on sound points, on repeats, outside the box, and on NaN, in this order."""

    def __init__(self, sound=1.0, repeats=0.0, outside=0.0, nan=0.0, seed="given"):
        self.counts, self.seed = [round(BUDGET * share) for share in (sound, repeats, outside, nan)], seed

    def minimize(self, search, rng):
        sound, repeats, outside, nan = self.counts
        rng = rng if self.seed == "given" else np.random.default_rng(self.seed)
        points = rng.uniform(search.lower, search.upper, (sound, search.dimension))
        strays = search.upper + rng.random((outside, search.dimension))
        search.evaluate(np.vstack([points, points[[-1] * repeats], strays, np.full((nan, search.dimension), np.nan)]))


def warnings_of(optimiser):
    return pvbench.run_trial(pvbench.Problem(), optimiser, runs=2, budget=BUDGET, workers=1).warnings


@pytest.mark.parametrize(
    ("settings", "kind", "words"),
    [
        ({"sound": 0.89}, "budget", "2 of 2 runs left the budget unspent, with only 178 of 200"),
        ({"sound": 0.49, "repeats": 0.51}, "repeats", "repeating one point, in 51 %"),
        ({"sound": 0.49, "outside": 0.51}, "outside", "51 % of the evaluations outside"),
        ({"sound": 0.4, "nan": 0.6}, "nan", r"NaN in 240 of the points, which count as outside the limits\.$"),
        ({"sound": 0.8, "outside": 0.1, "nan": 0.1}, "nan", "An infinite cost came first"),
        ({"seed": None}, "seed", "not repeatable"),
        ({"seed": 7}, "seed", "another seed gave the same first points"),
    ],
)
def test_each_sign_gets_its_own_warning(settings, kind, words):
    found = warnings_of(Sampler(**settings))
    assert list(found) == [kind] and re.search(words, found[kind])


@pytest.mark.parametrize(
    "settings", [{}, {"sound": 0.9}, {"sound": 0.5, "repeats": 0.5}, {"sound": 0.5, "outside": 0.5}]
)
def test_a_sound_run_gets_none(settings):
    assert not warnings_of(Sampler(**settings))


def test_a_copy_of_a_search_spends_the_same_budget():
    class Copier:
        def minimize(self, search, rng):
            Sampler().minimize(copy.deepcopy([search])[0], rng)

    assert not warnings_of(Copier())


def test_a_warning_is_stored_and_reaches_the_report_the_ranking_and_its_file(cli):
    Path("idle.py").write_text(
        "class Idle:\n    def minimize(self, search, rng):\n        search.evaluate(search.upper)"
    )
    said = "left the budget unspent"
    assert said in cli("run", "algorithm=idle.Idle", "runs=2", "executor=serial").out
    assert said in stored()[0].warnings["budget"]
    assert cli("report", "--out", "report").status == 0 and said in Path("report/report.html").read_text()
    ranked = cli("rank", "idle.Idle", "--quick", "executor=serial")
    assert said in ranked.err and "on 23 more problems" in ranked.err
    assert said in Path("ranking/report.html").read_text()
    imported = cli("rank", "--quick", "--with", *map(str, Path("ranking/results").iterdir()), "--out", "other")
    assert said in imported.err
