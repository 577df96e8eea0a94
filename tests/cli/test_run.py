import pytest
import yaml
from sweeps import SMALL, python


def test_the_default_run_prints_the_known_fit_and_leaves_only_the_store(cli, tmp_path):
    done = cli("run")
    assert done.status == 0
    assert done.out.count("9.860218779e-04") >= 3 and "certified" in done.out
    assert "30/30 runs" in done.err and "Next: pvbench report default" in done.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mlartifacts", "mlflow.db"]


def test_a_dry_run_prints_each_config_and_stores_nothing(cli, tmp_path):
    done = cli("run", "algorithm=de,pso", "--dry-run", "budget=5e3", "-m")
    configs = list(yaml.safe_load_all(done.out))
    assert [config["algorithm"]["_target_"].rpartition(".")[2] for config in configs] == ["DE", "PSO"]
    assert configs[0]["budget"] == 5000 and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("algorithm=lshad", "Did you mean lshade"),
        ("modle=double_diode", "Did you mean model"),
        ("algorithm.populaton=10", "Did you mean population"),
        ("algorithm=nowhere.Own", "There is no module nowhere"),
        ("algorithm=own.py", "module.Class"),
        ("bounds.ideality=[2,1]", "crossed"),
        ("bounds.ideality=[1,", "Cannot read the override"),
        ("budget=0", "budget must be a whole number"),
        ("budget=1e18", "budget must be a whole number"),
        ("runs=2.5", "runs must be a whole number"),
        ("runs=1000000000", "runs must be a whole number"),
        ("runs=${nothing}", "Cannot resolve"),
        ("algorithm.population=1000000000", "population should be less"),
        ("executor.workers=0", "workers must be a whole number"),
        ("executor=dask", "executor.address needs a value"),
        ("dataset=file", "needs dataset.path"),
        ("dataset=file dataset.path=absent.csv", "absent.csv"),
        ("dataset.name=[1]", "Unknown dataset"),
        ("model=three_unknowns", "does not suit rtc_france"),
        ("study=", "study needs a name"),
        ("study=a\x1b[2J", "printable"),
        ("study=Default", "MLflow keeps the name"),
        ("pso", "KEY=VALUE"),
        ("algorithm=de,pso", "Add -m"),
        ("-m algorithm=de,pso,nothing", "Unknown algorithm 'nothing'"),
        ("-m budget=100,0", "budget must be a whole number"),
        ("-m executor=local,serial", "One command has one executor"),
        ("-m algorithm=glob(zz*)", "has no values"),
        ("-m seed=range(1000) budget=range(1,1000)", "at most 100,000 trials"),
    ],
)
def test_bad_input_gets_one_message_and_stores_nothing(cli, tmp_path, words, message):
    done = cli("run", *words.split())
    assert done.status == 2 and done.out == ""
    assert done.err.startswith("pvbench: ") and done.err.count("\n") == 1 and message in done.err
    assert not list(tmp_path.iterdir())


def test_a_folder_is_no_store(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "./mlruns")
    done = cli("run")
    assert done.status == 2 and "sqlite:///" in done.err and not list(tmp_path.iterdir())


def test_commands_connect_to_nothing(tmp_path):
    """The hook refuses each attempt as well as noting it. MLflow would send its usage data on exit."""
    code = f"""
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        print("CONNECTS", event, arguments, flush=True)
        raise OSError("refused by the test")

sys.addaudithook(refuse)
from pvbench.cli.main import main
assert main(["run", *{SMALL}]) == main(["report", "--figures", "0"]) == main(["list"]) == 0
"""
    printed = python(tmp_path, code, CI="", GITHUB_ACTIONS="")
    assert "rtc_france" in printed and "CONNECTS" not in printed
