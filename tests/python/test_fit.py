"""The fit's statistics are tested in C++. These hold the package to the command."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

import ringmarch
from support import command

SWEEP = {"layout": ">.>/.<.", "p": "0.05:0.95:log21", "trials": 4000}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def results():
    return ringmarch.run(**SWEEP, r=[0, 0.3], estimator="controlled", out="store")


def test_equals_the_command(results):
    fit = results.fit(at=np.array([0.1, 0.5]), confidence=0.9)
    options = "fit store --at 0.1,0.5 --confidence 0.9 --format"
    printed = json.loads(command(f"{options} json"))
    assert fit.to_dict() == printed
    assert fit.curves[1].values.to_dict("records") == printed["curves"][1]["values"]
    assert fit.curves[0].turns["kind"].tolist() == ["minimum"]
    assert fit.crossings["curves"].tolist() == [(0, 1)]
    assert fit.ratios["ratio"].tolist() == [row["ratio"] for row in printed["ratios"][0]["values"]]
    assert ",".join(fit.to_frame().columns) == command(f"{options} csv").splitlines()[0]
    assert "curves (0, 1) cross at 0." in repr(fit)


def test_joins_other_results():
    steady, stalling = (ringmarch.run(**SWEEP, r=r) for r in (0, 0.3))
    assert [curve.name for curve in steady.fit(stalling).curves] == ["r = 0", "r = 0.3"]
    assert [curve.fixed["r"] for curve in steady.fit(stalling, where={"r": 0.3}).curves] == [0.3]
    with pytest.raises(ValueError, match="share their trials"):
        steady.fit(steady)
    with pytest.raises(TypeError, match="Results"):
        steady.fit("p")
    with pytest.raises(ValueError, match=r"at.*never extrapolates"):
        steady.fit(at=0.99)


def test_warns_and_names_what_it_leaves_out():
    with pytest.warns(ringmarch.RingmarchWarning):
        results = ringmarch.run(p="0:0.5:0.05", trials=1000)
    with pytest.warns(ringmarch.RingmarchWarning, match="leaves out p = 0"):
        fit = results.fit()
    assert [warning.kind for warning in fit.warnings] == ["left_out"]
    assert fit.curves[0].left_out["x"].tolist() == [0]


def test_advice_is_a_table_that_run_takes(results):
    advice = results.fit().advise("1%")
    assert advice.attrs["band"] == 0.01
    assert not advice.attrs["is_new_seed"]
    ringmarch.run(points=advice, out="store")
    values = ringmarch.load("store").fit().to_frame()
    assert (values["band_high"] / values["mean"]).max() == pytest.approx(1.01, abs=0.003)


def test_pickles(results):
    fit = results.fit(where="p>0.06")
    assert pickle.loads(pickle.dumps(results)).fit(where="p>0.06").to_dict() == fit.to_dict()
    copy = pickle.loads(pickle.dumps(fit))
    assert copy.to_dict() == fit.to_dict()
    assert copy.advise().equals(fit.advise())


def test_plots_what_it_fitted(results):
    fit = results.fit()
    means, exponents, residuals, ratio = fit.plot(size="page")
    drawn = [line.get_xydata().tolist() for line in means.lines]
    assert fit.curves[1].points[["x", "mean"]].to_numpy().tolist() in drawn
    assert fit.curves[1].turns[["x", "mean"]].to_numpy().tolist() in drawn
    assert fit.curves[0].points["residual"].tolist() in [list(line.get_ydata()) for line in residuals.lines]
    middle = fit.curves[0].values.iloc[10]
    heights = [np.interp(middle.x, *line.get_data()) for line in exponents.lines]
    assert pytest.approx(middle.exponent, abs=1e-3) in heights
    assert [fit.crossings["x"][0]] in [list(line.get_xdata()) for line in ratio.lines]
    means.figure.savefig("fit.png", dpi=50)

    _, own = plt.subplots()
    assert results.plot(fit=True, ax=own) is own
    assert len(own.figure.axes) == 1
    assert len(own.lines) == len(means.lines)
