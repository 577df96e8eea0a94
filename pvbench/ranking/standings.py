"""Who ranks where in a lineup, and which differences are significant. Optimisers compete only within their track."""

from functools import cache, cached_property

import numpy as np
import pandas as pd

from pvbench.analysis.rendering.names import algorithm_names
from pvbench.analysis.statistics.significance import ALPHA, holm
from pvbench.problems.search import TRACKS
from pvbench.ranking import ladder, uncertainty
from pvbench.ranking.lineup import Lineup
from pvbench.results.labels import APPROXIMATION_MARK

_KINDS = {
    "single_diode": "one diode",
    "double_diode": "two diodes",
    "triple_diode": "three diodes",
    "raw": "raw boxes",
    "unit": "unit boxes",
    "log": "log boxes",
    "residual_rmse": "residual RMSE",
    "current_rmse": "current RMSE",
}


class Standings:
    """
    Attributes:
        scores: the headline score, with a row for each problem and a column for each optimiser, the best first.
    """

    def __init__(self, lineup: Lineup) -> None:
        self.against = cache(self._against)
        self.lineup, self._devices = lineup, lineup.problems["device"].tolist()
        budget, records = lineup.benchmark.first.budget, lineup.records.items()
        self._by_problem = {
            "final": pd.DataFrame({label: ladder.final_scores(each.times) for label, each in records}),
            "anytime": pd.DataFrame({label: ladder.anytime_scores(each.times, budget) for label, each in records}),
        }
        scores = self._by_problem[lineup.benchmark.ladder.headline]
        self.scores = scores[sorted(scores, key=lambda label: (-round(scores[label].mean(), 12), label))]

    @property
    def device_count(self) -> int:
        return len(set(self._devices))

    @cached_property
    def tracks(self) -> dict[str, list[str]]:
        """The optimisers of each track that has any, the best first."""
        tracks = {track: [each for each in self.scores if self.lineup.records[each].track == track] for track in TRACKS}
        return {track: labels for track, labels in tracks.items() if labels}

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each optimiser, from the best to the worst."""
        means, records = self.scores.mean(), [self.lineup.records[label] for label in self.scores]
        low, high = uncertainty.intervals(self.scores.to_numpy(), self._devices)
        columns = {
            "rank": _ranks(means),
            "score": means,
            "score_low": low,
            "score_high": high,
            "targets_reached": [np.isfinite(record.times).mean() for record in records],
            "runs_solved": [np.isfinite(record.times[..., -1]).mean() for record in records],
            "failed_problems": [len(record.failures) for record in records],
            "approximation": [record.approximation for record in records],
            "track": [record.track for record in records],
        }
        table = pd.DataFrame(columns).join(pd.concat(map(self._ranks_within, self.tracks)))
        return table.assign(
            final_score=self._by_problem["final"].mean(),
            # The model track works outside the count of evaluations.
            anytime_score=self._by_problem["anytime"].mean().where(table["track"] != "model"),
            seconds=[record.seconds for record in records],
            imported=[label in self.lineup.imports for label in self.scores],
        ).rename_axis("algorithm")

    @cached_property
    def order(self) -> list[str]:
        """Track by track, from the one that sees the most, and by rank within each."""
        ranks = self.table["track_rank"]
        return [label for own in reversed(self.tracks.values()) for label in sorted(own, key=ranks.__getitem__)]

    def _ranks_within(self, track: str) -> pd.DataFrame:
        """In the model track, the quicker of two with one score ranks first."""
        scores = self.scores[self.tracks[track]]
        ranks = _ranks(scores.mean())
        low, high = uncertainty.rank_intervals(scores.to_numpy(), self._devices)
        if track == "model":
            seconds = pd.Series({label: self.lineup.records[label].seconds for label in scores})
            ranks += seconds.groupby(ranks).rank(method="min").fillna(1).astype(int) - 1
        return pd.DataFrame({"track_rank": ranks, "rank_low": ranks.clip(upper=low), "rank_high": ranks.clip(high)})

    @cached_property
    def kinds(self) -> dict[str, pd.Series]:
        """For each kind of problem, which problems are of that kind."""
        problems = self.lineup.problems
        kinds: dict[str, pd.Series] = {}
        origin = problems["measured"].map({True: "measured", False: "synthetic"})
        for column in (problems["model"], problems["coordinates"], origin, problems["objective"]):
            if column.nunique() > 1:
                ordered = sorted(column.unique(), key=lambda value: [*_KINDS, value].index(value))
                kinds |= {_KINDS.get(value, value): column == value for value in ordered}
        return kinds

    @cached_property
    def by_kind(self) -> pd.DataFrame:
        """Each optimiser's score on each kind of problem."""
        return pd.DataFrame({kind: self.scores[chosen].mean() for kind, chosen in self.kinds.items()}, self.table.index)

    def as_csv(self) -> pd.DataFrame:
        by_kind = self.by_kind.rename(columns=lambda kind: f"score_{kind.lower().replace(' ', '_')}")
        return self.table.join(by_kind).reset_index()

    def is_marked(self, label: str) -> bool:
        return label in self.lineup.asked_about or label in self.lineup.imports

    def ranks_by_kind(self, label: str) -> dict[str, int]:
        scores = self.by_kind.loc[self.tracks[self.lineup.records[label].track]]
        return {kind: int(_ranks(column)[label]) for kind, column in scores.items()}

    def _against(self, label: str) -> pd.DataFrame:
        """One optimiser against the others of its track. If it was picked for its result, all pairs count."""
        others = self.scores[self.tracks[self.lineup.records[label].track]].drop(columns=label)
        differences = others.rsub(self.scores[label], axis="index")
        p_values = uncertainty.p_values(differences.to_numpy(), self._devices)
        count = others.shape[1]
        corrected = holm(p_values.tolist(), count if self.is_marked(label) else count * (count + 1) // 2)
        outcomes = np.where(corrected >= ALPHA, "tie", np.where(differences.mean() > 0, "win", "loss"))
        columns = {"score difference": differences.mean(), "p": p_values, "Holm's p": corrected, "outcome": outcomes}
        return pd.DataFrame(columns).rename_axis("against")

    def shown(self, label: str) -> str:
        """The config name, as the terminal and the CSV files have it."""
        return label + (APPROXIMATION_MARK if self.lineup.records[label].approximation else "")

    def named(self, label: str) -> str:
        """Its name in the literature, for the page."""
        return self.names[self.shown(label)]

    @cached_property
    def names(self) -> dict[str, str]:
        return algorithm_names(map(self.shown, self.scores))


def _ranks(scores: pd.Series) -> pd.Series:
    """Rounding does not decide a tie."""
    return scores.round(12).rank(ascending=False, method="min").astype(int)
