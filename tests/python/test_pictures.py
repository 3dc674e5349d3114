"""The command's pictures. Each is looked into by running the script that it leaves beside the picture."""

import os
import random
import runpy
import shlex
import signal
import string
import subprocess
import sys
import time
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import ringmarch
from support import command

pytestmark = pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")


def attempt(words, *more, **environment):
    arguments = ["ringmarch", *shlex.split(words), *more]
    return subprocess.run(arguments, capture_output=True, text=True, check=False, env=os.environ | environment)


def drawn(words, told="", out="out.svg"):
    done = attempt(words, "--out", out)
    assert done.returncode == 0, done.stderr
    assert told in done.stderr
    assert ".py:" not in done.stderr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return runpy.run_path(f"{out}.py")["figure"]


def panel(words, told=""):
    return drawn(words, told).axes[0]


def caption(ax):
    return " ".join(ax.get_xlabel().split())


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def texts_in(picture):
    return ["".join(text.itertext()) for text in ElementTree.parse(picture).findall(".//{*}text")]


def assert_refused(words, *phrases):
    done = attempt(words)
    assert done.returncode == 2, done.stderr
    assert all(phrase in done.stderr for phrase in phrases), done.stderr


def test_it_picks_the_kind_that_suits_a_sweep():
    ringmarch.run(trials=200, out="one")
    ringmarch.run(n=6, k=2, density=0.5, p="1e-3:0.5:log7", q=[0, 1], trials=200, out="lines")
    ringmarch.run(n="4:14", k="1:10", trials=50, out="grid")
    ringmarch.run(n=6, k=4, p=[0, 0.1], trials=300, out="stuck")
    one, lines, grid, stuck, bar = drawn("plot one lines grid stuck", "means are left out").axes
    assert one.get_ylabel() == "Share of trials per step"
    assert (lines.get_xscale(), key(lines)[:2]) == ("log", ["q = 0", "q = 1"])
    assert "ringed" in caption(lines)
    assert (grid.collections[0].get_array().size, bar.get_ylabel()) == (110, "Mean steps to local consensus")
    assert stuck.get_yscale() == "log"
    assert_refused("plot one --kind heatmap", "two swept")
    assert_refused("plot one --out plot.jpg", "plot.jpg", ".png")
    assert_refused("plot lines --where q=0.5", "no point matches")
    assert_refused("plot lines --x n", "do not sweep it")
    assert not list(Path("one").glob("plot*"))


def test_both_fronts_draw_one_figure():
    results = ringmarch.run(density="0.001,0.01:0.3:log5", q=[0, 1], trials=300, out="kept")
    for kind, ours in (("mean", results.plot()), ("survival", results.plot_survival())):
        theirs = panel(f"plot kept --kind {kind}")
        for part in ("title", "xlabel", "ylabel", "xscale", "xlim", "ylim"):
            assert getattr(ours, f"get_{part}")() == getattr(theirs, f"get_{part}")()
        assert key(ours) == key(theirs)
        np.testing.assert_array_equal(ours.lines[1].get_xydata(), theirs.lines[1].get_xydata())
    assert results.plot().lines[0].get_xdata()[0] == results.summary["true_density"][0] > 0.06


def test_a_linear_axis_starts_at_zero_unless_the_means_are_close():
    assert ringmarch.run(q=0, p=[0.02, 0.2], trials=200).plot().get_ylim()[0] == 0
    assert ringmarch.run(q=0, p=[0.18, 0.2, 0.22], trials=2000).plot().get_ylim()[0] > 100


def test_titles_and_names_stay_text():
    ringmarch.run(trials=200, out="kept")
    rng = random.Random(1)
    signs = [*string.punctuation, "é", "λ", "→", "\\n", "\\101", "%s", "&lt;", "a", "1"]
    titles = ["$5 or $6_a", r'$\bad{ """ `touch ran`', "a]]>b" + "".join(rng.choices(signs, k=24))]
    for index, title in enumerate(titles):
        name = "pictures/" + title.replace("/", "-") + ".svg"
        assert attempt("plot kept" + " kept" * (index % 2), f"--title={title}", "--out", name).returncode == 0
        assert title in texts_in(name)
        Path(name).unlink()
        runpy.run_path(f"{name}.py")
        assert title in texts_in(name)
    assert not Path("ran").exists()
    attempt("plot kept --out z.svg --title", "a\x01\x1b\uffff")
    assert "a\ufffd\ufffd\ufffd" in texts_in("z.svg")


def test_a_module_of_the_users_is_not_imported():
    ringmarch.run(trials=20, out="kept")
    Path("matplotlib.py").write_text("open('ran', 'w')")
    assert attempt("plot kept --out numpy.png").returncode == 0
    assert not Path("ran").exists()


@pytest.mark.parametrize(("name", "start"), [("x.png", b"\x89PNG"), ("x.svg", b"<?xml"), ("x.pdf", b"%PDF")])
def test_only_its_own_files_are_replaced(name, start):
    ringmarch.run(trials=200, out="kept")
    Path(name).write_text("mine")
    command(f"plot kept --out {name}")
    command(f"plot kept --kind survival --out {name}")
    assert Path(name).read_bytes().startswith(start)
    assert [path.name for path in Path().glob("*.bak")] == [f"{name}.1.bak"]
    assert Path(f"{name}.1.bak").read_text() == "mine"
    edited = {}
    for file, kept in ((name, 2), (f"{name}.py", 1), (f"{name}.json", 1)):
        edited[f"{file}.{kept}.bak"] = Path(file).read_bytes().replace(b"t", b"T")
        Path(file).write_bytes(edited[f"{file}.{kept}.bak"])
    command(f"trace --trial 0 --out {name}")
    assert {file: Path(file).read_bytes() for file in edited} == edited


def test_without_matplotlib_it_says_what_to_install():
    ringmarch.run(trials=200, out="kept")
    Path("lacking").mkdir()
    Path("lacking/matplotlib.py").write_text("raise ImportError")
    for environment in ({"RINGMARCH_PYTHON": "/nowhere"}, {"PYTHONPATH": "lacking"}):
        done = attempt("plot kept", **environment)
        assert done.returncode == 1
        assert "Traceback" not in done.stderr
        assert "pip install matplotlib" in done.stderr
    subprocess.run([sys.executable, "kept/plot.png.py"], check=True)
    assert Image.open("kept/plot.png").size == (1152, 756)


def test_python_ends_with_the_command():
    Path("python").write_text(f'#!/bin/sh\n[ -z "$2" ] || echo $$ >pid\nexec {sys.executable} "$@"\n')
    Path("python").chmod(0o755)
    words = shlex.split(
        "ringmarch trace -n 2000 --density 0.5 --trial 0 --from 1e9 -p 1 -r 0.1 --max-steps 1e12 --out a.png"
    )
    with subprocess.Popen(words, env=os.environ | {"RINGMARCH_PYTHON": "./python"}, stderr=subprocess.PIPE) as parent:
        while not (Path("pid").exists() and Path("pid").read_text()):
            time.sleep(0.01)
        parent.send_signal(signal.SIGKILL)
        # Python holds this stream open for as long as it lives.
        assert parent.communicate(timeout=60)[1] == b""


def test_what_is_left_out_is_named():
    ringmarch.run(n=6, k=2, p=[0, 0.01, 0.1], q=[0, 1], trials=200, out="kept")
    words = "left out, off the log axis: p = 0"
    assert f"({words})" in caption(panel("plot kept --x-scale log", words + "\n"))
    assert panel("plot kept --kind heatmap --x-scale log").get_xticklabels()[0].get_text() == "0"
    for kind in ("histogram", "survival"):
        assert "off the log axis: T = 0, in up to" in caption(panel(f"plot kept --x-scale log --kind {kind}"))
    ringmarch.run(m=[1, 10, 20], trials=20, out="few")
    panel("plot few --y-scale log", "mean of 0 is off the log axis: m = 1\n")
    ringmarch.run(m=[2, 100], max_steps=2, trials=20, out="cut")
    panel("plot cut --kind survival", "no trial has finished: m = 100\n")
    ringmarch.run(r="0.01:0.7:0.01", trials=5, out="many")
    assert len(panel("plot many --kind survival", "showing 6 of 70 points; pick others with --where").lines) == 6


def test_a_band_that_reaches_zero_is_clipped():
    assert ringmarch.run(p=[0.1, 0.2, 0.3], trials=2, out="kept").summary["ci_low"].min() == 0
    ax = panel("plot kept --y-scale log", "band clipped")
    corners = ax.collections[0].get_paths()[0].vertices
    assert (len(set(corners[:, 0])), corners[:, 1].min()) == (3, ax.get_ylim()[0])


def test_lines_are_named_in_order_or_else_shaded():
    few = ringmarch.run(n=[12, 4, 8, 6, 10, 14], k=2, density=0.5, r="0.1:0.7:0.1", trials=40).plot()
    assert key(few)[:6] == [f"n = {n}" for n in range(4, 15, 2)]
    many = ringmarch.run(n="43:4:-1", k=2, density=0.5, q=[0, 1], r=[0.1, 0.2, 0.3], trials=40)
    ax = many.plot("r")
    assert (ax.figure.axes[1].get_ylim(), key(ax)[:2]) == ((4, 43), ["q = 0", "q = 1"])
    np.testing.assert_array_equal(
        ax.collections[1].get_segments()[-1], many.summary.query("n == 43 and q == 1")[["r", "mean"]]
    )
    long = ringmarch.run(layout=">" + "." * 80 + "<", trials=40).plot_histogram()
    assert long.get_title().startswith("n = 82, k = 1, layout with CRC ")


def test_a_figure_has_the_size_that_was_asked_for():
    ringmarch.run(r=[0.1, 0.2], trials=40, out="kept")
    command("plot kept --size 12.7x7.62cm --out a.png")
    assert Image.open("a.png").size == (3000, 1800)
    assert drawn("plot kept kept --size column").get_size_inches().tolist() == [3.4, 5.4]
    assert_refused("plot kept --size 9x6", "--size 9x6", "9x6cm")
    assert_refused("plot kept kept kept --size 2x2in", "--size", "no room")


@pytest.mark.parametrize("size", [None, "column", "page", "9x6cm", "86x65mm", "3.4x2.6in"])
def test_a_fit_is_drawn_at_every_size(size):
    fit = ringmarch.run(p="0.05:0.9:log20", q=[0, 1], trials=2000, out="kept").fit()
    figure = drawn("plot kept --fit" + f" --size {size}" * bool(size))
    assert {"95% band", "turning point", "crossing", "q = 1"} <= set(texts_in("out.svg"))
    assert fit.curves[0].turns["x"].tolist() in [line.get_xdata().tolist() for line in figure.axes[0].lines]
    assert len(figure.axes) == 4
    assert min(ax.get_position().height for ax in figure.axes) * figure.get_figheight() > 0.18


def test_observables_have_a_panel_each():
    readings = ringmarch.observe(n=8, k=3, density=0.6, p=[0.1, 0.2], at="0,1:1000:log7", trials=40, out="kept")
    order, _, second, *bars = drawn("plot kept --observable order,occupancy", "t = 0 is off the log axis").axes
    assert "(t = 0 is off the log axis)" in caption(order)
    rows = readings.query("p == 0.2 and t > 0")
    np.testing.assert_array_equal(order.lines[1].get_xydata(), rows.query("observable == 'order'")[["t", "mean"]])
    shares = rows.query("observable == 'occupancy'").pivot(index="track", columns="t", values="mean")
    np.testing.assert_array_equal(second.collections[0].get_array().reshape(3, 7), shares)
    assert bars[0].get_ylim() == bars[1].get_ylim()
    assert len(drawn("plot kept --observable all --where p=0.2").axes) == 12
    assert attempt("plot kept --observable order,moved").stderr.count("off the log axis") == 1
    assert "means of 0" in caption(panel("plot kept --observable consensus --y-scale log --x-scale linear"))
    assert panel("plot kept --x p --at 10").get_title().endswith("t = 10")
    assert_refused("plot kept --x p --at 6", "--at 6", "was not observed")
    assert_refused("plot kept --kind survival", "--kind", "--observable")
    assert_refused("plot kept --observable odrer", "--observable odrer", "local_order")
    assert_refused("plot kept --at 0 --x-scale log", "nothing to plot")
    assert_refused("plot kept --at 0 --observable conflicts --y-scale log", "nothing to plot")
    ringmarch.run(trials=9, out="times")
    assert_refused("plot times --observable order", "--observable", "stopping times")


def test_a_fine_sweep_of_one_step_has_a_dot_for_each_point():
    ringmarch.observe(n=8, k=3, p="0.01:0.4:0.01", at=7, trials=40, out="kept")
    assert len(panel("plot kept").collections[-1].get_offsets()) == 40
    assert len(drawn("plot kept --observable occupancy", "showing 6 of 40 points").axes) == 12


def test_a_space_time_picture_has_each_cell():
    trial = ringmarch.Trial(n=9, k=2, density=0.4, p=0.1, trial=3)
    for _ in range(2):
        trial.step()
    cells = panel("trace -n 9 -k 2 --density 0.4 -p 0.1 --trial 3 --from 2 --to 4").images[0].get_array()
    assert cells.shape == (3, 19)
    np.testing.assert_array_equal(np.array([0, -1, 1])[np.delete(cells[0], 9)], trial.arena.ravel())


def test_the_paper_has_six_panels_and_five_comparisons():
    table = command("paper --trials 16")
    assert all(f" {value} " in table for value in (13.5, 25, 1974, 232, 669))
    titles = [ax.get_title()[:3] for ax in runpy.run_path("paper/figure.png.py")["figure"].axes]
    assert titles == ["(a)", "(b)", "(c)"] * 2
    assert Path("paper/figure-print.pdf").stat().st_size > 20_000
