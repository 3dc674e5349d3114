import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import ringmarch
from support import QUICK, QUICK_FLAGS, assert_is_csv, command

pytestmark = pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")

RUNS = [
    ({}, ""),
    (
        {"n": range(4, 7), "k": [1, 3], "m": 4, "p": np.array([0, 0.3]), "trials": 500},
        "-n 4:6 -k 1,3 -m 4 -p 0,0.3 --trials 500",
    ),
    ({**QUICK, "p": "0.1:0.3:0.1", "precision": 0.02}, f"{QUICK_FLAGS} -p 0.1:0.3:0.1 --precision 2%"),
    (
        {**QUICK, "p": [0.2, 0.5], "precision": "0.5%", "estimator": "controlled", "confidence": 0.9},
        f"{QUICK_FLAGS} -p 0.2,0.5 --precision 0.5% --estimator controlled --confidence 0.9",
    ),
    (
        {"p": 0.1, "resolution": "5%", "max_steps": 300, "seed": 2**64 - 1, "shard": (1, 3), "trials": 3e3},
        f"-p 0.1 --resolution 5% --max-steps 300 --seed {2**64 - 1} --shard 1/3 --trials 3000",
    ),
    (
        {"layout": ">>/<<", "until": "global", "backend": "reference", "threads": 1, "kernel": "block", "trials": 9},
        "--layout '>>/<<' --until global --trials 9",
    ),
    (
        {"p": 0.99999, "quantiles": [0.25, 0.999, 1e-7], "trials": 99},
        "-p 0.99999 --quantiles 0.25,0.999,1e-7 --trials 99",
    ),
    ({"config": "slow-case", "trials": 50, "vector_target": "scalar"}, "slow-case --trials 50"),
]


@pytest.mark.parametrize(("keywords", "flags"), RUNS)
def test_run_gives_every_digit_of_the_command(keywords, flags):
    results = ringmarch.run(**keywords)
    assert_is_csv(results.summary, command(f"run {flags} --format csv --out store"))
    if results.summary["finished"].any():
        assert_is_csv(results.histograms, Path("store/histograms.csv").read_text())
    assert_is_csv(ringmarch.load("store").summary, Path("store/summary.csv").read_text())


def test_observe_gives_every_digit_of_the_command():
    readings = ringmarch.observe(k=[1, 4], m=9, p=[0, 0.1], at=range(0, 50, 10), trials=300, confidence=0.8)
    text = command("observe -k 1,4 -m 9 -p 0,0.1 --at 0:40:10 --trials 300 --confidence 0.8 --format csv --out store")
    assert_is_csv(readings, text)
    assert_is_csv(ringmarch.load("store").summary, text)
    assert ringmarch.load("store").at == (0, 10, 20, 30, 40)


@pytest.mark.parametrize(
    ("name", "keywords", "flags"),
    [
        ("run", {}, ""),
        ("run", {"estimator": "controlled"}, "--estimator controlled"),
        ("run", {"precision": "0.1%"}, "--precision 0.1%"),
        ("observe", {"at": [0, 7]}, "--at 0,7"),
    ],
)
def test_each_resumes_the_store_of_the_other(name, keywords, flags):
    def in_python(out, p, trials):
        results = getattr(ringmarch, name)(**QUICK, **keywords, p=p, trials=trials, out=out)
        return results if name == "observe" else results.summary

    def by_command(out, p, trials):
        return command(f"{name} {QUICK_FLAGS} {flags} -p {p} --trials {trials} --out {out} --format csv")

    whole = by_command("whole", "0.1,0.2", 9000)
    in_python("begun-here", 0.1, 5000)
    assert by_command("begun-here", "0.1,0.2", 9000) == whole
    by_command("begun-there", 0.1, 5000)
    assert_is_csv(in_python("begun-there", [0.1, 0.2], 9000), whole)
    # Only what was stored can give more trials than were asked for.
    assert_is_csv(in_python("whole", [0.1, 0.2], 10), whole)
    assert by_command("begun-there", "0.1,0.2", 10) == whole


def test_load_and_merge_take_the_options_of_report_and_merge():
    for seed in (1, 2):
        ringmarch.run(**QUICK, p=0.3, seed=seed, trials=5000, out=f"seed-{seed}")
    merged = ringmarch.merge(Path().glob("seed-*"), out="here", estimator="controlled", resolution="5%", threads=1)
    assert_is_csv(
        merged.summary, command("merge seed-1 seed-2 --out there --estimator controlled --resolution 5% --format csv")
    )
    assert merged.summary["seeds"].tolist() == [(1, 2)]
    assert_is_csv(
        ringmarch.load("there", confidence=0.5, estimator="plain").summary,
        command("report here --confidence 0.5 --estimator plain --format csv"),
    )
    assert ringmarch.merge("seed-1", Path("seed-2"), b"seed-1").summary["trials"].tolist() == [10_000]


@pytest.mark.parametrize(
    "sample", sorted((Path(__file__).parents[1] / "data").glob("store-format-?")), ids=lambda path: path.name
)
def test_stores_of_every_format_open(sample):
    shutil.copytree(sample, "store")
    assert_is_csv(ringmarch.load("store").summary, command("report store --format csv"))


def test_format_decides_the_text():
    assert str(ringmarch.run(trials=99, format="csv")) == command("run --trials 99 --format csv")
    here = json.loads(str(ringmarch.run(trials=99, format="json")))
    assert here["points"] == json.loads(command("run --trials 99 --format json"))["points"]


def test_trials_come_as_arrays_or_in_the_file_of_the_command():
    command("run -p 0.5,0 --max-steps 200 --trials 900 --shard 1/2 --per-trial there.csv")
    keywords = {"p": [0.5, 0], "max_steps": 200, "trials": 900, "shard": "1/2"}
    assert ringmarch.run(**keywords, per_trial="here.csv").per_trial is None
    assert Path("here.csv").read_text() == Path("there.csv").read_text()
    results = ringmarch.run(**keywords, per_trial=True)
    assert set(results.per_trial.outcome) == {"finished", "never", "censored"}
    assert_is_csv(results.per_trial.to_frame().drop(columns="clockwise"), Path("there.csv").read_text())
    assert results.per_trial.clockwise.sum() == results.summary["clockwise"].sum()


def test_a_config_is_read_as_by_the_command_and_keywords_override_it():
    Path("mine").mkdir()
    Path("mine/start.txt").write_text(">..<\r\n.>.<\r\n", encoding="utf-8-sig")
    Path("mine/run.toml").write_text('start = "start.txt"\np = [0.1, 0.2]\nprecision = "1%"\nper_trial = "list.csv"\n')
    results = ringmarch.run(Path("mine/run.toml"), erratic=0.3, precision="none", trials=70, per_trial=False)
    assert not Path("list.csv").exists()
    assert_is_csv(results.summary, command("run mine/run.toml -p 0.3 --precision none --trials 70 --format csv"))


def test_the_versions_agree():
    assert command("--version").split()[:4] == [
        "ringmarch",
        ringmarch.__version__,
        "stream",
        str(ringmarch.STREAM_VERSION),
    ]
