"""What was written for a release keeps working. released/describe.py says how to record a release."""

import json
import shutil

import pytest
from helpers import ROOT
from released import describe

from pvbench import adapters
from pvbench.harness.config.composer import Composer
from pvbench.options import bundled_targets

SURFACES, NUMBERS = (
    {file.parent.name: json.loads(file.read_bytes()) for file in sorted(describe.FOLDER.glob(f"*/{name}.json"))}
    for name in ("surface", "numbers")
)
# Defaults of the first release that were corrected on purpose, with their values today.
CORRECTED = {
    ("conf algorithm/chameleon version", "is b"),
    ("pvbench.algorithms.Chameleon", "version defaults to 'b'"),
    ("conf algorithm/fda neighbours", "is 1"),
    ("pvbench.algorithms.FDA", "neighbours defaults to 1"),
    # One diode is now proven to a gap of 1e-5, and the others to 1e-4 as before.
    ("pvbench certify --gap", "is {'values': None, 'default': None}"),
}
# Only the harness read it, and no page of the manual had it.
INTERNAL = {(f"pvbench.adapters.{name}.sources", "is gone") for name in adapters.__all__ if name != "Function"}
# The suite is the same, and now states what used to be the only choice.
RESTATED = {
    (
        "conf suite/standard_v1 overrides",
        "is ['bounds=standard', 'budget=20000', 'runs=15', 'seed=0', 'seed_per_problem=false']",
    )
}
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def signature_breaks(released, today):
    """Why a call that the released signature takes could fail today, or mean something else."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(today)}
    for place, (name, kind, default) in enumerate(released):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        place_today, kind_today, default_today = by_name.pop(name)
        if kind_today != kind or (kind in _POSITIONAL and place_today != place):
            yield f"{name} has moved"
        if default not in (None, default_today):
            yield f"{name} defaults to {default_today}"
    for name, (_, kind, default) in by_name.items():
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and has no default"


def breaks(released, today):
    for key, value in released.items():
        if key not in today:
            yield key, "is gone"
        elif key.startswith("pvbench.") and value is not None and today[key] is not None:
            yield from ((key, reason) for reason in signature_breaks(value, today[key]))
        elif value != today[key]:
            yield key, f"is {today[key]}"


@pytest.mark.parametrize(("release", "corrected"), [("8de56c3", CORRECTED), ("afc54cd", INTERNAL | RESTATED)])
def test_every_released_name_flag_and_key_is_kept(release, corrected):
    kept = {key: value for key, value in SURFACES[release].items() if not key.endswith(" _target_")}
    assert set(breaks(kept, describe.surface())) == corrected


def test_every_released_target_still_names_its_option():
    """A user may have copied it from a bundled or a printed config, and the code may have moved since."""
    released = {item for surface in SURFACES.values() for item in surface.items() if item[0].endswith(" _target_")}
    assert len(released) > 80
    for key, target in released:
        group, option = key.split()[1].split("/")
        (trial,) = Composer().configs([f"{group}._target_={target}"])
        assert trial.config[group]["_target_"] == bundled_targets(group)[option]


_A, _B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("today", "reasons"),
    [
        ([_A, _B, ["c", "KEYWORD_ONLY", "0"]], []),
        ([_A, _B, ["c", "KEYWORD_ONLY", None]], ["c is new and has no default"]),
        ([_A, ["c", "POSITIONAL_OR_KEYWORD", "0"], _B], ["b has moved"]),
        ([_A, ["b", "KEYWORD_ONLY", "1"]], ["b has moved"]),
        ([_A, ["b", "POSITIONAL_OR_KEYWORD", "2"]], ["b defaults to 2"]),
        ([_A], ["b is gone"]),
        (None, ["is None"]),
    ],
)
def test_a_changed_signature_is_noticed(today, reasons):
    assert [reason for _, reason in breaks({"pvbench.f": [_A, _B]}, {"pvbench.f": today})] == reasons


@pytest.mark.parametrize("choices", NUMBERS["8de56c3"])
def test_the_same_choices_give_the_same_problem(choices):
    today = describe.numbers_of(json.loads(choices))
    for released in (numbers[choices] for numbers in NUMBERS.values()):
        assert today["labels"] == released["labels"]
        # A release may round differently, and limits that come from a fit or a root carry that further.
        assert today["values"] == pytest.approx(released["values"], rel=1e-8, abs=0)


_FILE = "dataset.path=module.csv dataset.cells=36 dataset.temperature=45"
_FILE_KEYS = "path: module.csv\ncells: 36\ntemperature: 45"
_CUSTOM = "bounds=custom bounds.ideality=[1,1.5]"


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """What a command would run, in a folder that holds a curve."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "pvbench" / "data" / "bundled" / "pwp201.csv", "module.csv")

    def plan(overrides):
        sweep = Composer().sweep(overrides.split())
        setup = sweep.plans[0].setup
        problem = setup.dataset, setup.data_hash, setup.model, setup.objective, setup.bounds, setup.limits
        return *problem, setup.coordinates, setup.settings, sweep.executor

    return plan


@pytest.mark.parametrize(
    ("group", "text", "same_as"),
    [
        ("dataset", f"name: file\n{_FILE_KEYS}", f"dataset=file {_FILE}"),
        ("dataset", _FILE_KEYS, f"dataset=file {_FILE}"),
        ("dataset", "defaults: [pwp201]\ntemperature: 40", "dataset=pwp201 dataset.temperature=40"),
        ("dataset", "defaults: [rtc_france, _self_]\nname: pwp201", "dataset=pwp201 dataset.temperature=33"),
        ("model", "name: double_diode", "model=double_diode"),
        ("objective", "name: current_rmse", "objective=current_rmse"),
        ("bounds", "name: custom\nideality: [1, 1.5]", _CUSTOM),
        ("bounds", "ideality: [1, 1.5]", _CUSTOM),
        ("bounds", "defaults: [derived]\ncoordinates: unit", "bounds=derived bounds.coordinates=unit"),
        ("executor", "name: local\nworkers: 3", "executor.workers=3"),
        ("algorithm", "defaults: [de]\npopulation: 7", "algorithm.population=7"),
    ],
)
def test_a_users_config_in_the_released_form(planned, tmp_path, group, text, same_as):
    (tmp_path / "conf" / group).mkdir(parents=True)
    (tmp_path / "conf" / group / "mine.yaml").write_text(text)
    assert planned(f"{group}=mine") == planned(same_as)


@pytest.mark.parametrize(
    ("overrides", "same_as"),
    [
        ("dataset.name=pwp201", "dataset=pwp201 dataset.temperature=33"),
        (f"dataset.name=file {_FILE}", f"dataset=file {_FILE}"),
        ("bounds.name=derived", "bounds=derived"),
    ],
)
def test_a_name_chooses_the_option(planned, overrides, same_as):
    assert planned(overrides) == planned(same_as) != planned("")
