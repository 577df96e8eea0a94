"""Overrides and config files become the plans that they describe."""

from pathlib import Path

import pytest

from pvbench import InputError
from pvbench.algorithms.base import name_of
from pvbench.harness.config.composer import Composer
from pvbench.options import GROUPS, option_files, ready_algorithms

DATASHEET = ("dataset=kc200gt", "model=three_unknowns", "objective=stc_noct_error")
FIVE_POINTS = ("dataset=sandia", "objective=six_equation_cost")
TEMPERATURES = ("dataset=bp350u", "dataset.temperature=all")
MATRIX = ("model=pvsyst",)
# What an option needs beside it, where the defaults do not suit it.
COMPANY = {
    "model=three_unknowns": DATASHEET,
    "model=two_resistances": ("dataset=kc200gt", "objective=three_point_cost"),
    "model=single_diode_thermal": TEMPERATURES,
    "model=double_diode_thermal": TEMPERATURES,
    "model=cec": ("dataset=nrel_matrix",),
    "model=desoto": ("dataset=nrel_matrix",),
    "model=pvsyst": ("dataset=nrel_matrix",),
    "model=li": ("dataset=nrel_matrix",),
    "dataset=kc200gt": DATASHEET,
    "dataset=cardenas2021": DATASHEET,
    "dataset=measured_datasheet": DATASHEET,
    "dataset=datasheet_file": (*DATASHEET, "dataset.path=modules.csv"),
    "dataset=file": ("dataset.path=curve.csv", "dataset.cells=1", "dataset.temperature=25"),
    "dataset=sandia": FIVE_POINTS,
    "dataset=mse300": MATRIX,
    "dataset=nrel_matrix": MATRIX,
    "dataset=stm6_40_36": ("dataset.path=curve.csv",),
    "dataset=stp6_120_36": ("dataset.path=curve.csv",),
    "objective=stc_noct_error": DATASHEET,
    "objective=key_point_error": DATASHEET,
    "objective=three_point_cost": DATASHEET,
    "objective=six_equation_cost": FIVE_POINTS,
    "bounds=cardenas2021": DATASHEET,
    "bounds=bastidas2017": FIVE_POINTS,
    "bounds=custom": ("bounds.ideality=[1,1.5]",),
    "bounds=li2023": ("model=double_diode",),
    "executor=dask": ("executor.address=tcp://127.0.0.1:1",),  # Composing connects to nothing.
}
CURVE = "V,I\n0,1\n0.1,0.995\n0.2,0.99\n0.3,0.98\n0.4,0.95\n0.5,0.75\n0.55,0.45\n0.6,0\n"
MODULES = (
    "name,isc,voc,imp,vmp,alpha_isc (A/K),beta_voc (V/K),cells,isc_noct,voc_noct,imp_noct,vmp_noct\n"
    "KC200GT,8.21,32.9,7.61,26.3,0.00318,-0.123,54,6.62,29.9,6.13,23.2\n"
)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plans(*overrides):
    return Composer().sweep(overrides, multirun=True).plans


def write_config(group, name, text):
    Path("conf", group).mkdir(parents=True, exist_ok=True)
    Path("conf", group, f"{name}.yaml").write_text(text)


# tests/adapters loads the algorithms that must first be told what to run.
OPTIONS = {group: ready_algorithms() if group == "algorithm" else option_files(group) for group in GROUPS}


@pytest.mark.parametrize("choice", [f"{group}={name}" for group in GROUPS for name in OPTIONS[group]])
def test_every_listed_option_loads(choice):
    Path("curve.csv").write_text(CURVE)
    Path("modules.csv").write_text(MODULES)
    (plan,) = plans(*COMPANY.get(choice, ()), choice)
    group, name = choice.split("=")
    if group == "algorithm":
        assert name_of(plan.optimiser) == name
        assert plan.optimiser == type(plan.optimiser)(), "the config's defaults are not the class's"
    else:
        assert plan.config[group]["name"] == name
        assert group not in ("model", "objective") or getattr(plan.problem, group) == name


def test_a_sweep_is_every_combination_once():
    swept = plans("algorithm=de,pso,de", "algorithm.population=range(10,30,10)", "runs=2,5")
    found = [(plan.setup.algorithm, plan.optimiser.population, plan.runs) for plan in swept]
    assert found == [("de", 10, 5), ("de", 20, 5), ("pso", 10, 5), ("pso", 20, 5)]


def test_a_glob_sweeps_over_matching_options():
    assert [plan.setup.algorithm for plan in plans("algorithm=glob(de*,exclude=det)")] == ["de", "de_adaptive_bounds"]


def test_users_files_add_options():
    write_config("dataset", "warm", "name: pwp201\ntemperature: 50\n")
    write_config("bounds", "tight", "name: custom\nideality: [1.1, 1.4]\n")
    write_config("algorithm", "gentle", "defaults: [de]\nmutation: 0.3\n")
    (plan,) = plans("dataset=warm", "bounds=tight", "algorithm=gentle")
    assert plan.problem.dataset.temperature == 50 and plan.problem.limits["ideality"] == (1.1, 1.4)
    assert (plan.setup.algorithm, plan.optimiser.mutation) == ("gentle", 0.3)


@pytest.mark.parametrize(
    ("group", "name", "text", "message"),
    [
        ("algorithm", "de", "mutation: 0.3\n", "Rename it"),
        ("algorithm", "own", "a: [\n", "own.yaml"),
        ("algorithm", "own", "- a\n", "KEY: VALUE"),
        ("algorithm", "own", "", "_target_"),
        ("executor", "own", "cores: 2\n", "Unknown executor setting 'cores'"),
    ],
)
def test_an_unusable_config_file_is_refused(group, name, text, message):
    write_config(group, name, text)
    with pytest.raises(InputError, match=message):
        plans(f"{group}={name}")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed=range(0,3,0)", "step of 0"),
        ("seed=range(0,3,0.0)", "step of 0"),
        ("seed=range(0,inf)", "finite numbers"),
        ("seed=shuffle(range(0,1000000000))", "at most 100,000 trials"),
        ("seed=interval(0,1)", "cannot sweep over an interval"),
        ("executor.time_limit=0", "time_limit must be above zero"),
    ],
)
def test_an_impossible_override_is_refused(override, message):
    with pytest.raises(InputError, match=message):
        plans(override)


def test_a_setting_of_bytes_is_refused():
    write_config("algorithm", "own", "defaults: [de]\nstrategy: !!binary aGk=\n")
    with pytest.raises(InputError, match=r"algorithm\.strategy holds a value of type bytes"):
        plans("algorithm=own")


@pytest.mark.parametrize("sweep", ["choice(2,3)", "sort(3,2)", "range(2,4)", "2,3", "'2','3'"])
def test_hydras_sweeps_work_on_names_too(sweep):
    swept = plans(*DATASHEET, "dataset=cardenas2021", f"dataset.module={sweep}")
    assert [plan.config["dataset"]["module"] for plan in swept] == ["2", "3"]


@pytest.mark.parametrize("name", ["bp350u 45C.csv", "xsi12922 a.csv", "sandia b.csv", "rtc_france", "pwp201"])
def test_a_files_name_does_not_choose_the_limits(name):
    def problem(file):
        Path(file).write_text(CURVE)
        return plans("dataset=file", f"dataset.path={file}", "dataset.cells=1", "dataset.temperature=25")[0].problem

    assert (problem(name).bounds, problem(name).limits) == ("derived", problem("plain.csv").limits)
