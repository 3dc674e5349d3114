import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import binomtest

import ringmarch
from support import QUICK, with_few_trials

ignore_warnings = pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")


@pytest.fixture
def ax():
    return Figure().subplots()


@with_few_trials
def test_means_have_a_line_and_a_band_for_each_other_setting(ax):
    results = ringmarch.run(**QUICK, p=[1, 0.01, 0.1], q=[0, 1], trials=200)
    assert results.plot(ax=ax, linestyle=":") is ax
    assert [line.get_label() for line in ax.lines] == ["q = 0", "q = 1"]
    rows = results.summary.query("q == 1").sort_values("p")
    np.testing.assert_array_equal(ax.lines[1].get_xydata(), rows[["p", "mean"]])
    assert set(ax.collections[1].get_paths()[0].vertices[:, 1]) == {*rows["ci_low"], *rows["ci_high"]}
    assert (ax.get_xscale(), ax.get_xlabel(), ax.lines[0].get_linestyle()) == ("log", "Erratic probability p", ":")
    assert ax.get_title() == "n = 9, k = 3, density = 0.3, r = 0.1"
    assert len(results.plot("switching").lines) == 3
    with pytest.raises(ValueError, match="x='mean': must be one of n, k"):
        results.plot("mean")


@ignore_warnings
def test_unfinished_points_are_ringed(ax):
    ringmarch.run(n=4, k=2, m=[3, 4, 5], p=0.5, trials=500).plot(ax=ax)
    assert "ringed: over the finished trials only" in ax.get_xlabel()
    assert ax.lines[-1].get_xdata().tolist() == [4]


@pytest.mark.filterwarnings("ignore:.*were censored")
def test_a_lower_limit_is_an_arrow(ax):
    results = ringmarch.run(n=9, k=[1, 2, 60], density=0.5, p=0.5, max_steps=300, trials=200)
    assert repr(results).count("over ci_low") == 1
    results.plot(ax=ax)
    assert "arrows: the mean is higher" in ax.get_xlabel()
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), results.summary["mean"])
    ((foot, tip),) = ax.collections[-1].get_segments()
    assert foot.tolist() == [60, results.summary["ci_low"][2]]
    assert tip[1] > foot[1]


@with_few_trials
def test_a_heatmap_puts_each_mean_in_its_cell(ax):
    results = ringmarch.run(**QUICK, p=[0.9, 0.1, 0.5], q=[1, 0], trials=99)
    assert results.plot_heatmap(ax=ax) is ax
    expected = results.summary.pivot(index="q", columns="p", values="mean")
    np.testing.assert_array_equal(ax.collections[0].get_array().reshape(2, 3), expected)
    with pytest.raises(ValueError, match="differ in k too"):
        ringmarch.run(n=[5, 6, 7], k=[1, 2], m=4, r="0.1:0.3:0.1", trials=9).plot_heatmap()


@pytest.mark.parametrize("resolution", ["exact", "5%"])
def test_a_histogram_has_the_mean_of_the_trials(ax, resolution):
    results = ringmarch.run(**QUICK, p=[0.5, 0.02], resolution=resolution, trials=20_000)
    shares, edges, _ = results.plot_histogram(1, ax=ax).patches[0].get_data()
    weights = shares * np.diff(edges)
    assert 0.998 <= weights.sum() <= 1
    assert weights @ (edges[1:] + edges[:-1]) / 2 == pytest.approx(results.summary["mean"][1], rel=0.03)
    with pytest.raises(ValueError, match="point=2"):
        results.plot_histogram(2)


@ignore_warnings
def test_survival_is_over_all_trials(ax):
    results = ringmarch.run(p=0.1, max_steps=300, trials=500, per_trial=True)
    trials = results.per_trial
    for t, share in results.plot_survival(ax=ax).lines[0].get_xydata():
        assert share == np.mean((trials.steps > t) | (trials.outcome != "finished"))


def test_curves_are_drawn_for_each_point_and_track(ax):
    readings = ringmarch.observe(k=2, p=[0.1, 0.5], at="1:1000:log7", trials=50, out="store")
    assert ringmarch.plot_curves(readings, "conflicts", ax=ax) is ax
    np.testing.assert_array_equal(
        ax.lines[1].get_xydata(), readings.query("observable == 'conflicts' and p == 0.5")[["t", "mean"]]
    )
    assert ax.get_xscale() == "log"
    assert ringmarch.plot_curves(readings, "occupancy").lines[3].get_label() == "p = 0.5, track = 1"
    assert ringmarch.load("store").plot().get_ylabel() == "Order"
    with pytest.raises(ValueError, match="observable='odrer': must be one of order"):
        ringmarch.plot_curves(readings, "odrer")
    with pytest.raises(ValueError, match="plot_curves"):
        ringmarch.load("store").plot_histogram()


@ignore_warnings
def test_survival_has_the_band_of_its_shares(ax):
    results = ringmarch.run(layout=">><<", trials=100, confidence=0.9)
    corners = results.plot_survival(ax=ax).collections[0].get_paths()[0].vertices
    left = 100 - results.histograms["count"][0]
    for bound in binomtest(int(left), 100).proportion_ci(0.9):
        assert all(np.isclose(corners, (t, bound)).all(axis=1).any() for t in (2, 4))


@ignore_warnings
def test_a_mean_of_a_few_trials_is_flagged_and_left_out(ax):
    results = ringmarch.run(n=6, k=4, p=[0, 0.05, 0.1], trials=300)
    assert repr(results).splitlines()[2].endswith("no mean")
    with pytest.warns(ringmarch.RingmarchWarning, match="left out, most trials did not finish: p = 0$"):
        results.plot(ax=ax)
    assert ax.lines[0].get_xdata().tolist() == [0.05, 0.1]


@ignore_warnings
def test_a_plot_tells_of_mixed_goals(ax):
    for p in (0, 0.1):
        ringmarch.run(**QUICK, p=p, trials=50, out="loop")
    results = ringmarch.load("loop")
    with pytest.warns(ringmarch.RingmarchWarning, match="goals are mixed"):
        results.plot(ax=ax)


@ignore_warnings
@pytest.mark.parametrize(("n", "scale"), [("50:800:log5", "log"), ("50:800:lin6", "linear"), ("20:60:log4", "linear")])
def test_a_sweep_in_even_ratios_gets_log_axes(n, scale):
    ax = ringmarch.run(n=n, k=1, trials=10).plot()
    assert (ax.get_xscale(), ax.get_yscale()) == (scale, scale)


@ignore_warnings
def test_a_histogram_on_a_log_axis_has_bars_in_even_ratios_and_short_labels(ax):
    ringmarch.run(p="0.001:0.3:log6", trials=300).plot_histogram(ax=ax)
    shares, edges, _ = ax.patches[0].get_data()
    assert ax.get_xscale() == "log"
    np.testing.assert_allclose(edges[-20:] / edges[-21:-1], edges[-1] / edges[-2], rtol=0.01)
    assert shares @ np.diff(edges) > 0.99
    assert ax.patches[1].get_label() == "p = 0.00313"


@ignore_warnings
def test_a_pickle_draws_the_same():
    results = ringmarch.run(**QUICK, p=[0.1, 0.5], resolution="5%", trials=200)
    again = pickle.loads(pickle.dumps(results))
    for plot in ("plot", "plot_survival"):
        np.testing.assert_array_equal(*(getattr(one, plot)().lines[0].get_xydata() for one in (results, again)))


@ignore_warnings
def test_many_lines_get_a_colour_bar_in_place_of_names():
    ax = ringmarch.run(n=range(15, 3, -1), k=2, density=0.5, q=[0, 1], r=[0.1, 0.2], trials=30).plot("r")
    bar = ax.figure.axes[1]
    assert (bar.get_ylabel(), bar.get_ylim()) == ("Track length n (cells)", (4, 15))
    assert [text.get_text() for text in ax.get_legend().get_texts()][:2] == ["q = 0", "q = 1"]
    assert (len(ax.lines), len({line.get_color() for line in ax.lines})) == (24, 12)


@ignore_warnings
def test_a_log_heatmap_has_round_ticks():
    ax = ringmarch.run(n="4:40:log5", k=2, until="local", p="0,1e-3:0.1:log7", trials=30).plot_heatmap("p", "n")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0", "0.001", "0.003", "0.01", "0.03", "0.1"]
    assert {label.get_text() for label in ax.get_yticklabels()} >= {"5", "10", "20"}


def test_an_observable_is_drawn_against_a_parameter():
    readings = ringmarch.observe(density=[0.3, 0.4, 0.6], at=[5, 20], trials=30)
    for at, step in ((None, 20), (5, 5)):
        ax = ringmarch.plot_curves(readings, x="density", at=at)
        rows = readings.query(f"observable == 'order' and t == {step}")
        np.testing.assert_array_equal(ax.lines[0].get_xydata(), rows[["true_density", "mean"]])
        assert ax.get_title().endswith(f"t = {step}")


@ignore_warnings
def test_a_column_is_legible_and_its_lines_differ_in_grey():
    ax = ringmarch.run(n=range(4, 10), k=2, density=0.5, r="0.1:0.7:0.1", trials=30).plot(size="column")
    ax.figure.draw_without_rendering()
    assert ax.figure.get_figwidth() == 3.4
    assert ax.bbox.height / ax.figure.dpi > 1.9  # The legend, under it, has not squeezed it.
    texts = [ax.title, ax.xaxis.label, *ax.get_yticklabels(), *ax.get_legend().get_texts()]
    assert {text.get_fontsize() for text in texts} == {8}
    assert len({line.get_marker() for line in ax.lines[:6]}) == 6
    assert all(ax.figure.bbox.contains(*corner) for corner in ax.get_legend().get_window_extent().corners())
