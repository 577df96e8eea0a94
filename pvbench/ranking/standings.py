"""Who ranks where in a field, and which differences are significant."""

from functools import cached_property

import numpy as np
import pandas as pd

from pvbench.analysis.rendering.names import algorithm_names
from pvbench.analysis.statistics.significance import ALPHA, holm
from pvbench.ranking import ladder, uncertainty
from pvbench.ranking.field import Field
from pvbench.results.labels import APPROXIMATION_MARK

_WORDS = {
    "single_diode": "one diode",
    "double_diode": "two diodes",
    "triple_diode": "three diodes",
    "residual_rmse": "residual RMSE",
    "current_rmse": "current RMSE",
}


class Standings:
    """
    Attributes:
        scores: a row for each problem, and a column for each optimiser from the best to the worst.
    """

    def __init__(self, field: Field) -> None:
        self.field, self._devices = field, field.problems["device"].tolist()
        scores = {
            label: ladder.areas(each.times, field.budget).mean(axis=(1, 2)) for label, each in field.records.items()
        }
        self.scores = pd.DataFrame(scores)[sorted(scores, key=lambda label: (-scores[label].mean(), label))]

    @property
    def device_count(self) -> int:
        return len(set(self._devices))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each optimiser, from the best to the worst."""
        means, records = self.scores.mean(), [self.field.records[label] for label in self.scores]
        low, high = uncertainty.intervals(self.scores.to_numpy(), self._devices)
        columns = {
            "rank": means.rank(ascending=False, method="min").astype(int),
            "score": means,
            "score_low": low,
            "score_high": high,
            "targets_reached": [np.isfinite(record.times).mean() for record in records],
            "runs_solved": [np.isfinite(record.times[..., -1]).mean() for record in records],
            "failed_problems": [len(record.failures) for record in records],
            "approximation": [record.approximation for record in records],
        }
        return pd.DataFrame(columns).rename_axis("algorithm")

    @cached_property
    def kinds(self) -> dict[str, pd.Series]:
        """For each kind of problem, which problems are of that kind."""
        problems = self.field.problems
        kinds: dict[str, pd.Series] = {}
        origin = problems["measured"].map({True: "measured", False: "synthetic"})
        for column in (origin, problems["model"], problems["objective"]):
            if column.nunique() > 1:
                ordered = sorted(column.unique(), key=lambda value: [*_WORDS, value].index(value))
                kinds |= {_WORDS.get(value, value): column == value for value in ordered}
        return kinds

    @cached_property
    def by_kind(self) -> pd.DataFrame:
        """Each optimiser's score on each kind of problem."""
        return pd.DataFrame({kind: self.scores[chosen].mean() for kind, chosen in self.kinds.items()}, self.table.index)

    def against(self, label: str) -> pd.DataFrame:
        """One optimiser against each of the others. If it was picked for its result, all pairs are corrected for."""
        others = self.scores.drop(columns=label)
        differences = others.rsub(self.scores[label], axis="index")
        p_values = uncertainty.p_values(differences.to_numpy(), self._devices)
        count = others.shape[1]
        corrected = holm(p_values.tolist(), count if label in self.field.asked_about else count * (count + 1) // 2)
        outcomes = np.where(corrected >= ALPHA, "tie", np.where(differences.mean() > 0, "win", "loss"))
        columns = {"score difference": differences.mean(), "p": p_values, "Holm's p": corrected, "outcome": outcomes}
        return pd.DataFrame(columns).rename_axis("against")

    def shown(self, label: str) -> str:
        """The config name, as the terminal and the CSV files have it."""
        return label + APPROXIMATION_MARK * self.field.records[label].approximation

    def named(self, label: str) -> str:
        """The field's name, for the page."""
        return self.names[self.shown(label)]

    @cached_property
    def names(self) -> dict[str, str]:
        return algorithm_names(map(self.shown, self.scores))
