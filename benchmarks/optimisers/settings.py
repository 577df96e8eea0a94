"""How the settings on which the sources differ change the results on RTC France, as a Markdown table."""

import numpy as np

from pvbench import Problem, algorithms
from pvbench.algorithms.base import name_of
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of

RUNS, BUDGET = 100, 50_000
DET_BUDGET = 75_150  # The paper's 150 members and 500 generations.
SUCCESS = 9.860218779e-4 * (1 + 1e-4)  # Within 0.01 % of the optimum.
ALTERNATIVES = {
    algorithms.ABSO: [{"boundary": "point"}],
    algorithms.Chameleon: [{"version": "a"}],
    algorithms.CPSO: [{"version": "shrinking_box"}],
    algorithms.DET: [{"first_crossover": 0.5}, {"first_crossover": 0.5, "crossover_weight": 0.2}],
    algorithms.FDA: [{"neighbours": 8}],
    algorithms.PSO: [{"random_numbers": "term"}],
    algorithms.RandomSearch: [],
}


def final_value(optimiser, problem, budget, seed):
    search = start_search(problem, budget)
    optimiser.minimize(search, np.random.default_rng(seed))
    return outcome_of(search).trace[-1, 1]


def main():
    problem = Problem("rtc_france")
    print("| Optimiser | Settings | Median (mA) | Mean (mA) | Success (%) |\n|---|---|--:|--:|--:|")
    for kind, alternatives in ALTERNATIVES.items():
        budget = DET_BUDGET if kind is algorithms.DET else BUDGET
        for settings in [{}, *alternatives]:
            optimiser = kind(**settings)
            values = np.array([final_value(optimiser, problem, budget, seed) for seed in range(RUNS)])
            label = ", ".join(f"`{name}={value}`" for name, value in settings.items()) or "default"
            cells = (
                f"{1e3 * np.median(values):.4f} | {1e3 * values.mean():.4f} | {100 * np.mean(values <= SUCCESS):.0f}"
            )
            print(f"| `{name_of(optimiser)}` | {label} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
