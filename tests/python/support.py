import csv
import io
import shlex
import subprocess
import sys
import textwrap

import pandas as pd
import pytest

# Every trial finishes here, so there is no warning.
QUICK = {"n": 9, "k": 3, "density": 0.3, "r": 0.1}
QUICK_FLAGS = "-n 9 -k 3 --density 0.3 -r 0.1"

with_few_trials = pytest.mark.filterwarnings("ignore:.*the interval is wide")


def command(words):
    return subprocess.run(["ringmarch", *shlex.split(words)], capture_output=True, text=True, check=True).stdout


def python(program):
    """The arguments that run it in another interpreter."""
    return [sys.executable, "-c", textwrap.dedent(program)]


def run_python(program, **options):
    done = subprocess.run(python(program), capture_output=True, text=True, timeout=300, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done


def assert_is_csv(frame, text):
    """To the last digit: each cell is the very value that the text names."""
    names, *rows = csv.reader(io.StringIO(text))
    assert list(frame.columns) == names
    assert len(frame) == len(rows) > 0
    for name, cells in zip(names, zip(*rows, strict=True), strict=True):
        for value, cell in zip(frame[name].tolist(), cells, strict=True):
            if isinstance(value, tuple):
                assert " ".join(map(str, value)) == cell
            elif pd.isna(value):
                assert cell == "", name
            else:
                assert value == type(value)(cell), name
