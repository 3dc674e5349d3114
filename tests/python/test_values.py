import inspect
import itertools
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ringmarch
from support import command, run_python

pytestmark = pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")


def column(name, **keywords):
    return ringmarch.run(**{"trials": 1, "max_steps": 1, **keywords}).summary[name].tolist()


@pytest.mark.parametrize(
    "p",
    [
        [0.1, 0.3],
        (np.float32(0.1), np.array(0.3)),
        np.array([0.1, 0.3]),
        np.array([0.1, 0.3], dtype=np.float32),
        np.array([0.1, 0.3], dtype=np.float16),
        pd.Series([0.1, 0.3], index=[7, 3], dtype="float32"),
        pd.Index([0.1, 0.3]),
        [Decimal("0.1"), Fraction(3, 10)],
        ["10%", 0.3],
        "0.1:0.3:0.2",
        (value for value in (0.1, 0.3, 0.1)),
    ],
)
def test_a_float_names_the_point_of_its_shortest_decimal_form(p):
    assert column("p", p=p) == [0.1, 0.3]


def test_linspace_keeps_its_rounding_errors_and_text_has_none():
    spaced = np.linspace(0.01, 1, 100)
    exact = column("p", p="0.01:1:lin100")
    assert column("p", p=spaced) == spaced.tolist() != exact
    assert column("p", p=spaced.round(10)) == exact == [step / 100 for step in range(1, 101)]


@pytest.mark.parametrize(
    "n", [[10, 100], range(10, 101, 90), np.array([10.0, 100.0]), pd.Series([10, 100], dtype="Int64")]
)
def test_whole_numbers_are_never_read_as_thousands(n):
    assert column("n", n=n) == [10, 100]


def test_numpy_scalars_serve_for_any_number():
    assert column("seeds", seed=np.uint64(2**64 - 1), trials=np.float32(3), threads=np.int8(1)) == [(2**64 - 1,)]


CELLS = [[1, 0, 0, -1], [0, 1, 0, -1]]


@pytest.mark.parametrize(
    "layout",
    [
        CELLS,
        np.array(CELLS, dtype=float),
        np.asfortranarray(np.array(CELLS, dtype=np.int8)),
        pd.DataFrame(CELLS, dtype="Int64"),
        [">..<", ".>.<"],
        [list(">..<"), list(".>.<")],
        ">..<\n.>.<\n",
    ],
)
def test_a_layout_may_be_an_array(layout):
    assert column("layout", layout=layout) == [">..</.>.<"]


def test_a_flat_layout_is_one_track_and_a_column_is_many():
    assert column("layout", layout=[1, 0, -1]) == column("layout", layout=list(">.<")) == [">.<"]
    assert column("layout", layout=[[1], [0], [-1]]) == [">/./<"]


def test_a_layout_too_long_for_a_cell_of_the_csv_is_whole():
    assert column("layout", layout=np.ones(40_000)) == [">" * 40_000]


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"p": 1.5}, ValueError, "p=1.5: must be between 0 and 1"),
        ({"erratic": [0.5, 2]}, ValueError, 'erratic="0.5, 2": 2: must be between 0 and 1'),
        ({"p": float("nan")}, ValueError, "p=nan: nan is not a number"),
        ({"p": []}, ValueError, "p: needs at least one value"),
        ({"p": ["0,5"]}, ValueError, "p: an item of a list holds no comma"),
        ({"p": pd.DataFrame([[0.1]])}, ValueError, "p: takes a flat list"),
        ({"p": np.ma.array([0.1, 0.2], mask=[0, 1])}, TypeError, "each value of p must be a number"),
        ({"p": True}, TypeError, "p must be a number, a list of numbers or a sweep as text, not bool"),
        ({"p": {0: 0.5}}, TypeError, "not dict"),
        ({"p": 0.1, "erratic": 0.1}, TypeError, "both 'p' and 'erratic'"),
        ({"n": itertools.count(1)}, ValueError, "n: has more values than the limit"),
        ({"n": 2.5}, ValueError, "n=2.5: 2.5 is not a whole number"),
        ({"trials": 10**5000}, ValueError, "trials: has too many digits"),
        ({"trials": np.timedelta64(5, "s")}, TypeError, "trials must be a number"),
        (
            {"seed": [1, 2]},
            TypeError,
            'seed must be an int, "random", or a Generator or SeedSequence of NumPy, not list',
        ),
        ({"until": "soon"}, ValueError, 'until="soon": must be one of local, global'),
        ({"m": 5, "density": 0.5}, ValueError, "m=5: cannot be combined with density=0.5"),
        ({"layout": [[1, 2]]}, ValueError, "layout[0, 1] is 2"),
        ({"layout": [[1, 0], [1]]}, ValueError, "layout: all tracks must be equally long"),
        ({"layout": np.ones((2, 2), dtype=bool)}, TypeError, "not an array of bool"),
        ({"layout": [">./.<", "../><"]}, ValueError, "layout: a list holds the tracks of one arena"),
        ({"out": 3}, TypeError, "out must be a path"),
        ({"config": "slow-cas"}, ValueError, "not one of the bundled configs (bias, fine-p, "),
        ({"config": ""}, ValueError, 'config="": must name a path'),
        ({"trials": 2**47, "per_trial": True}, ValueError, "per_trial=True: this machine's memory holds at most"),
        ({"out": "store", "per_trial": "store/summary.csv"}, ValueError, "is one of the files of the store"),
        ({"trails": 5}, TypeError, "run() got an unexpected keyword argument 'trails'; did you mean 'trials'?"),
        ({"N": 5}, TypeError, "did you mean 'n'?"),
        ({"xyzzy": 5}, TypeError, "it takes n, k, density"),
    ],
)
def test_bad_input_is_named(keywords, error, words):
    with pytest.raises(error, match=re.escape(words)):
        ringmarch.run(**keywords)
    assert not list(Path().iterdir())


def test_the_other_functions_name_theirs():
    Path("bad.toml").write_text("\np = 2\n")
    for call, error, words in [
        (lambda: ringmarch.run("bad.toml"), ValueError, "bad.toml:2: erratic 2: must be"),
        (ringmarch.observe, ValueError, "at: is required"),
        (lambda: ringmarch.observe(at=5, precision=0.01), ValueError, "precision=0.01: has no meaning for `observe`"),
        (lambda: ringmarch.observe(at=5, per_trial=True), ValueError, "per_trial=True: has no meaning"),
        (lambda: ringmarch.load(b"no\xffwhere"), ValueError, "no\\xffwhere"),
        (lambda: ringmarch.load("x", confidense=0.9), TypeError, "did you mean 'confidence'?"),
        (ringmarch.merge, ValueError, "stores"),
        (lambda: ringmarch.merge(5), TypeError, "each of the stores must be a path"),
        (lambda: ringmarch.Trial("fine-p"), ValueError, "give one value for density and q and p"),
        (lambda: ringmarch.Trial().replay(first=10**9), ValueError, "first=1000000000: the trial ends after"),
    ]:
        with pytest.raises(error, match=re.escape(words)):
            call()


@pytest.mark.parametrize(
    ("function", "name"), [("run", "run"), ("observe", "observe"), ("load", "report"), ("merge", "merge")]
)
def test_every_option_of_a_command_is_a_keyword(function, name):
    options = re.findall(r"^  (?:-(\w),)?--([a-z-]+) [A-Z]", command(f"{name} --help"), flags=re.MULTILINE)
    wanted = {word.replace("-", "_") for option in options for word in option if word}
    assert len(wanted) >= 3
    assert wanted <= set(inspect.signature(getattr(ringmarch, function)).parameters)


def test_no_value_of_any_keyword_ends_the_interpreter():
    done = run_python(r"""
        import inspect, warnings, numpy as np, ringmarch
        warnings.simplefilter("ignore")
        looped = []
        looped.append(looped)
        values = [-1, 0, 2**31, 2**64, -2**63, 1e308, 5e-324, float("inf"), 1j,
                  "", "\0", "\ud800", "x" * 10**5, b"\xff", "[" * 999, "1:1e18", "{}{0}%s",
                  [None], looped, (1, 0), object(), np.empty((0, 3)), np.zeros((2, 2, 2))]
        ringmarch.run(trials=1, out="store")
        short = {"trials": 1, "max_steps": 1}
        calls = [(ringmarch.run, short), (ringmarch.observe, {"trials": 1, "at": 1}), (ringmarch.Trial, {}),
                 (ringmarch.load, {"store": "store"}), (ringmarch.Trial().replay, {}), (ringmarch.Trial().step, {}),
                 (ringmarch.merge, {})]
        tried = 0
        for function, usual in calls:
            for keyword in inspect.signature(function).parameters:
                for value in values:
                    if keyword in ("trials", "at") and value is values[2]:
                        continue  # Valid, and long.
                    try:
                        function(*["store"] * (function is ringmarch.merge), **{**usual, keyword: value})
                    except (ValueError, TypeError, RuntimeError, OSError):
                        pass
                    tried += 1
        print(tried)
    """)
    assert int(done.stdout) > 2000
