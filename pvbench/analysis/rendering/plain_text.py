"""A sweep's results as plain text, for a terminal."""

from collections.abc import Sequence

from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, comparisons_of, fairness_warnings
from pvbench.analysis.statistics.summary import trial_rows
from pvbench.results.trial import SUCCESS_TOLERANCE, Trial


def text_summary(trials: Sequence[Trial]) -> str:
    comparisons = comparisons_of(trials)
    lines = []
    for comparison in comparisons:
        rows = trial_rows(comparison, from_traces=False)
        width = max(len("algorithm"), *(len(row["algorithm"]) for row in rows))
        lines += ["", comparison.title, comparison.describe_target()]
        lines.append(f"  {'algorithm':<{width}} {'min':>16} {'median':>16} {'max':>16} {'success':>9} {'s/run':>7}")
        for row in rows:
            spread = " ".join(f"{row[name]:16.9e}" for name in ("min", "median", "max"))
            success = f"{round(row['success_rate'] * row['runs'])}/{row['runs']}"
            lines.append(f"  {row['algorithm']:<{width}} {spread} {success:>9} {row['seconds']:7.3f}")
    lines += ["", f"Success: within {100 * SUCCESS_TOLERANCE:g} % of the best known value."]
    lines += [APPROXIMATION_NOTE] if any(trial.setup.approximation for trial in trials) else []
    return "\n".join(lines + [f"Warning: {warning}" for warning in fairness_warnings(comparisons)])
