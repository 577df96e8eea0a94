"""Each optimiser's spread of results beside that of an independent implementation, as a Markdown table."""

import argparse

import numpy as np
from functions import DIMENSION, FUNCTIONS, LIMIT
from peers import BUDGET, PAIRS, POPULATION, Mealpy, ask_mealpy
from scipy.stats import mannwhitneyu

from pvbench.algorithms.base import name_of
from pvbench.jit import address_of, leaf
from pvbench.problems.box import Box
from pvbench.problems.layout import OBJECTIVE_SIGNATURE
from pvbench.problems.problem import Problem
from pvbench.problems.search import Search, outcome_of

SOLVED = 1e-8  # Lower values are ties.
SIGNIFICANT = 0.001  # There are about a hundred comparisons.
BOX = Box({f"x{d}": (-LIMIT, LIMIT) for d in range(DIMENSION)})
COSTS = {name: address_of(leaf(function), OBJECTIVE_SIGNATURE) for name, function in FUNCTIONS.items()}
# The functions ignore it, but with a PV problem's type of data nothing is compiled again.
DATA = Problem()._measurements()


def best_value(optimiser, cost, seed):
    search = Search(BOX, cost, DATA, BUDGET)
    optimiser.minimize(search, np.random.default_rng(seed))
    return outcome_of(search).trace[-1, 1]


def cell(our_values, their_values):
    """Both medians, in bold if the rank-sum test tells the samples apart."""
    ours, theirs = np.maximum(our_values, SOLVED), np.maximum(their_values, SOLVED)
    text = f"{np.median(ours):.2g} / {np.median(theirs):.2g}"
    return f"**{text}**" if mannwhitneyu(ours, theirs).pvalue < SIGNIFICANT else text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mealpy_python", help="the Python of an environment with mealpy")
    parser.add_argument("names", nargs="*", help="only these optimisers")
    parser.add_argument("--runs", type=int, default=20)
    arguments = parser.parse_args()

    print(f"| Optimiser | Peer | {' | '.join(FUNCTIONS)} |\n|---|---|{'---|' * len(FUNCTIONS)}")
    for optimiser, peers in PAIRS:
        if arguments.names and name_of(optimiser) not in arguments.names:
            continue
        seeds = range(arguments.runs)
        ours = {name: [best_value(optimiser, cost, seed) for seed in seeds] for name, cost in COSTS.items()}
        for peer in peers:
            if isinstance(peer, Mealpy):
                job = peer.job(POPULATION, BUDGET, arguments.runs)
                (theirs,) = ask_mealpy(arguments.mealpy_python, "spread", [job])
            else:
                theirs = peer.spread(arguments.runs)
            cells = " | ".join(cell(ours[name], theirs[name]) for name in FUNCTIONS)
            version = f", `version={optimiser.version}`" if hasattr(optimiser, "version") else ""
            print(f"| `{name_of(optimiser)}`{version} | {peer.label} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
