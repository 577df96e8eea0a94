"""A paragraph for a paper's methods section, with its commands and references."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from pvbench.analysis.opening import listed
from pvbench.analysis.rendering.latex import latex_text
from pvbench.analysis.rendering.names import part_name
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, Comparison
from pvbench.analysis.statistics.significance import ALPHA
from pvbench.options import bundled_targets
from pvbench.results.labels import APPROXIMATION_MARK
from pvbench.results.trial import Trial

_VERSIONS = {"pvbench": "pvbench", "python": "Python", "numpy": "NumPy", "scipy": "SciPy", "numba": "Numba"}
_MOST_LISTED = 12
_CITATION = "\0{}\0"  # Stands in the text until it is known whether that becomes LaTeX.


def add_methods(page: Page, comparisons: Sequence[Comparison], names: Mapping[str, str], *, tested: bool) -> None:
    trials = [trial for comparison in comparisons for trial in comparison.trials.values()]
    # By the name in the text: the bundled option that it is, or nothing. A name alone could be a user's.
    options = {target: option for option, target in bundled_targets("algorithm").items()}
    algorithms = {
        names[label]: options.get(trial.setup.origins.get("algorithm", ""), "")
        for comparison in comparisons
        for label, trial in comparison.trials.items()
    }
    origins = [(trial.setup.dataset, trial.setup.origins.get("dataset", "")) for trial in trials]
    datasets = {part_name(origin) if origin else name: origin for name, origin in origins}
    paragraph = _paragraph(trials, _cited(algorithms), _cited(datasets), comparisons[0].tolerance, tested)
    pieces = paragraph.split("\0")  # Every second one is a key.

    page.heading("Methods, ready to paste")
    page.text("".join(pieces[::2]))
    latex = "".join(rf"~\cite{{{piece}}}" if k % 2 else latex_text(piece) for k, piece in enumerate(pieces))
    page.source("The same in LaTeX", latex, file="methods.tex")
    if keys := dict.fromkeys(pieces[1::2]):
        entries = dict(_references().values())
        page.source("BibTeX", "\n".join(entries[key] for key in keys), file="references.bib")
    if uncited := [name for name, option in (algorithms | datasets).items() if option not in _references()]:
        page.text(f"pvbench has no checked reference for {_some(uncited)}. Add your own.")
    if commands := dict.fromkeys(trial.command for trial in trials if trial.command):
        page.source("The exact command", "\n".join(commands), is_open=True)
    if not all(trial.command for trial in trials):
        page.text("Not every trial has a recorded command. In a store, each trial's config.yaml holds its settings.")


def _paragraph(trials: Sequence[Trial], algorithms: str, datasets: str, tolerance: float, tested: bool) -> str:
    def each(values: Iterable[object]) -> str:
        return " or ".join(dict.fromkeys(map(str, values)))

    setups = [trial.setup for trial in trials]
    sentences = [
        f"We ran {algorithms} on {datasets}.",
        f"The model was {each(part_name(s.model) for s in setups)}, and the objective was the "
        f"{each(part_name(s.objective) for s in setups)}.",
        f"Each optimiser made {each(len(trial.runs) for trial in trials)} independent runs on each problem, with a "
        f"budget of {each(f'{s.budget:,}' for s in setups)} objective evaluations and seeds derived from "
        f"{each(s.seed for s in setups)}.",
        f"A run counts as a success if it ends within {100 * tolerance:g} % of the best known value.",
    ]
    if tested:
        sentences.append(
            f"Final values were compared by the two-sided rank-sum test with Holm's correction, at {ALPHA}."
        )
    recorded = [dict(trial.versions) for trial in trials]
    for own in recorded:
        own["pvbench"] += f" (commit {own['commit']})" if "commit" in own else ""
    software = [f"{shown} {each(own[name] for own in recorded)}" for name, shown in _VERSIONS.items()]
    sentences.append(f"The software was {listed(software)}.")
    return " ".join([*sentences, APPROXIMATION_NOTE] if APPROXIMATION_MARK in algorithms else sentences)


def _cited(options: Mapping[str, str]) -> str:
    """The names, each with a citation if its option has one."""
    return listed(
        name.replace("\0", "") + (_CITATION.format(_references()[option].key) if option in _references() else "")
        for name, option in options.items()
    )


def _some(names: Sequence[str]) -> str:
    return listed([*names[:_MOST_LISTED], f"{len(names) - _MOST_LISTED} more"] if len(names) > _MOST_LISTED else names)


class _Reference(NamedTuple):
    key: str
    entry: str


@cache
def _references() -> dict[str, _Reference]:
    """By config name."""
    text = (files("pvbench.analysis") / "references.bib").read_text(encoding="utf-8")
    found = re.findall(r"^% for: (.*)\n(@\w+\{(\w+),\n(?:.+\n)+)", text, re.MULTILINE)
    return {option: _Reference(key, entry) for options, entry, key in found for option in options.split()}
