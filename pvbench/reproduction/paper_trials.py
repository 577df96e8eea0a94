"""Any trial of a paper as an experiment: ``+experiment=PAPER/SWEEP/LABEL/...`` stands for its overrides."""

from collections.abc import Collection, Sequence

from pvbench.errors import InputError, unknown
from pvbench.harness.config.composer import Composer, TrialConfig
from pvbench.harness.config.overrides import expand, key_of
from pvbench.options import EXPERIMENT, GROUPS
from pvbench.reproduction.trial_names import known_papers, named_trials, names_under


class ComposerWithPapers(Composer):
    """The harness lies below the papers and cannot read a protocol, so the commands add this to it."""

    def configs(self, overrides: Sequence[str], *, multirun: bool = False) -> list[TrialConfig]:
        experiments = [override for override in overrides if key_of(override) == EXPERIMENT]
        if not any("/" in experiment for experiment in experiments):
            return super().configs(overrides, multirun=multirun)
        others = [override for override in overrides if override not in experiments]
        files, configs = self._folders.options(EXPERIMENT), []
        for choice in expand(experiments, self._folders, multirun=multirun):
            name = str(choice[EXPERIMENT])
            is_trial = "/" in name and name not in files
            own = _overrides_of(name, files) if is_trial else [f"+{EXPERIMENT}='{name}'"]
            configs += super().configs(_combined(own, others), multirun=multirun)
        return configs


def _overrides_of(name: str, files: Collection[str]) -> list[str]:
    papers, first = known_papers(), name.partition("/")[0]
    if first not in papers:
        is_folder_of_files = any(file.startswith(f"{first}/") for file in files)
        raise unknown(EXPERIMENT, name, files) if is_folder_of_files else unknown("paper", first, papers)
    trials = named_trials(papers[first])
    found = names_under(name, trials)[0]
    if found != name.strip("/"):
        raise InputError(
            f"{name} is only the start of a trial's name, such as {found}. "
            f"`pvbench list experiment {name}` shows the others."
        )
    _, overrides = trials[found]
    return [*overrides, f"study={papers[first].name}"]


def _combined(own: list[str], typed: list[str]) -> list[str]:
    """``~GROUP.SETTING`` takes back a setting of the trial, which another option of that group may not have."""
    settings = {key for key in map(key_of, own) if "." in key and key.partition(".")[0] in GROUPS}
    undone = settings & {key_of(override) for override in typed if override.startswith("~")}
    return [override for override in (*own, *typed) if key_of(override) not in undone]
