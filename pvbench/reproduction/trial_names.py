"""A name for each trial of a paper, ``PAPER/SWEEP/LABEL/...``, that needs no quotes in a shell or for Hydra."""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from pvbench.errors import InputError, unknown
from pvbench.options import bundled_papers
from pvbench.reproduction.folder import PROTOCOL, PaperFolder, paper_at


def overrides_of_trial(name: str) -> list[str]:
    """What ``+experiment=PAPER/SWEEP/LABEL/...`` stands for."""
    paper = known_paper(name)
    trials = named_trials(paper)
    found = names_under(name, trials)[0]
    if found != name.strip("/"):
        raise InputError(
            f"{name} is only the start of a trial's name, such as {found}. "
            f"`pvbench list experiment {name}` shows the others."
        )
    _, overrides = trials[found]
    return [*overrides, f"study={paper.name}"]


def known_paper(name: str) -> PaperFolder:
    """The paper with which this name of a trial starts."""
    papers, first = known_papers(), name.partition("/")[0]
    if first not in papers:
        raise unknown("paper", first, papers)
    return papers[first]


def known_papers() -> dict[str, PaperFolder]:
    """The bundled papers, and the working directory if it is a paper's folder."""
    here = [Path.cwd()] if Path(PROTOCOL).is_file() else []
    return {safe_word(paper.name): paper for paper in map(paper_at, (*bundled_papers().values(), *here))}


def named_trials(paper: PaperFolder) -> dict[str, tuple[tuple[str, ...], list[str]]]:
    """The key and the overrides of each trial of the full protocol, by its name."""
    from pvbench.reproduction.sweeps import trial_overrides  # Hydra is slow to import.

    trials = trial_overrides(paper)
    names: dict[tuple[str, ...], str] = {(): safe_word(paper.name)}
    taken: set[str] = set()
    for start in (key[:length] for key in trials for length in range(1, len(key) + 1)):
        if start not in names:
            name = f"{names[start[:-1]]}/{safe_word(start[-1])}"
            # Two labels may differ only in characters that are left out.
            numbered = (f"{name}_{number}" for number in itertools.count(2))
            names[start] = next(each for each in itertools.chain([name], numbered) if each not in taken)
            taken.add(names[start])
    return {names[key]: (key, overrides) for key, overrides in trials.items()}


def names_under(start: str, names: Iterable[str]) -> list[str]:
    """The names that begin with these whole words. The first word that fits none is an error, with near matches."""
    found, words = [name.split("/") for name in names], start.strip("/").split("/")
    for depth, word in enumerate(words):
        choices = {name[depth] for name in found if len(name) > depth}
        if not choices:
            raise unknown("experiment", start, map("/".join, found))
        if word not in choices:
            raise unknown(f"{'sweep' if depth == 1 else 'label'} of {'/'.join(words[:depth])}:", word, choices)
        found = [name for name in found if name[depth] == word]
    return ["/".join(name) for name in found]


def safe_word(label: str) -> str:
    """``1000 W/m², 25 °C`` becomes ``1000_W_m2_25_C``. Signs and decimal points are kept."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", label) if not unicodedata.combining(each))
    return "_".join(re.findall(r"[\w-]+(?:\.[\w-]+)*", letters.replace("−", "-"), re.ASCII)) or "_"
