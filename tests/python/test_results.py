import copy
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ringmarch
from support import QUICK, assert_is_csv, with_few_trials


@with_few_trials
def test_columns_have_their_types_whatever_their_values():
    with pytest.warns(ringmarch.RingmarchWarning):
        empty = ringmarch.run(layout=">>/<<", p=1, trials=1).summary
    for summary in (ringmarch.run(**QUICK, p=1, trials=99).summary, empty):
        kinds = {name: str(kind) for name, kind in summary.dtypes.items()}
        assert {kinds[name] for name in ("n", "trials", "never", "steps", "point")} == {"int64"}
        assert {kinds[name] for name in ("density", "p", "mean", "bound", "gain", "resolution")} == {"float64"}
        assert {kinds[name] for name in ("locusts", "median", "q99_high", "longest_trial")} == {"Int64"}
        assert kinds["longest_seed"] == "UInt64"
        assert pd.api.types.is_string_dtype(summary["until"])
    assert empty[["mean", "median", "longest_seed"]].isna().all(axis=None)
    readings = ringmarch.observe(at=[0, 3], trials=5)
    assert [str(readings[name].dtype) for name in ("t", "track", "mean", "locusts")] == [
        "int64",
        "Int64",
        "float64",
        "Int64",
    ]


@with_few_trials
def test_warnings_point_at_the_caller_and_stay_with_the_results():
    ringmarch.run(**QUICK, p=0.5, trials=9, out="store")
    with pytest.warns(ringmarch.RingmarchWarning) as caught:
        results = ringmarch.run(density=[0.1, 1], p=0.5, r=0.1, precision=0.2, trials=99, out="store")
    assert [one.message.kind for one in caught] == [one.kind for one in results.warnings]
    assert {one.filename for one in caught} == {__file__}
    by_kind = {one.kind: one for one in results.warnings}
    assert str(by_kind["doubt"]).startswith("precision=0.2: is 20% of the mean")
    assert by_kind["never"].points == (2,)


def test_a_doubt_that_is_an_error_stops_the_run_before_it_begins(tmp_path):
    with pytest.raises(ringmarch.RingmarchWarning, match="confidence"):
        ringmarch.run(confidence=0.05, out="store")
    assert not (tmp_path / "store").exists()


def test_a_warning_that_comes_early_is_given_once():
    ringmarch.run(**QUICK, p=0.5, trials=50_000, out="store", estimator="plain")
    with pytest.warns(ringmarch.RingmarchWarning) as caught:
        ringmarch.run(**QUICK, p=0.5, trials=50_000, out="store", estimator="controlled")
    assert [one.message.kind for one in caught] == ["recounted"]
    assert 'estimator="auto"' in str(caught[0].message)


@pytest.mark.parametrize("duplicate", [lambda one: pickle.loads(pickle.dumps(one)), copy.deepcopy])
def test_results_pickle_whole(duplicate):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        results = ringmarch.run(p=[0.1, 0.5], max_steps=99, trials=200, per_trial=True, format="json")
    twin = duplicate(duplicate(results))
    pd.testing.assert_frame_equal(twin.summary, results.summary)
    pd.testing.assert_frame_equal(twin.histograms, results.histograms)
    np.testing.assert_array_equal(twin.per_trial.steps, results.per_trial.steps)
    assert (str(twin), repr(twin)) == (str(results), repr(results))
    assert [(one.kind, one.points) for one in twin.warnings] == [("censored", (0, 1))]
    ringmarch.observe(at=[0, 5], trials=9, out="store")
    pd.testing.assert_frame_equal(duplicate(ringmarch.load("store")).summary, ringmarch.load("store").summary)


@with_few_trials
def test_results_read_well_and_keep_text_as_text(tmp_path):
    ringmarch.run(**QUICK, p=[0.25, 0.5], trials=99, seed=7, out="store")
    (tmp_path / "<b>").mkdir()
    with pytest.warns(ringmarch.RingmarchWarning):
        results = ringmarch.merge("store", "<b>")
    for shown in (repr(results), results._repr_html_()):
        assert "seed 7" in shown
        assert "ci_high" in shown
        assert f"{results.summary['mean'][1]:.7g}" in shown
    assert "&lt;b&gt;" in results._repr_html_()
    assert "<b>" not in results._repr_html_()


def test_each_point_of_a_loop_gets_its_own_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for p in (0.99998, 0.99999):
            ringmarch.run(p=p, trials=50)
    assert [("p = 0.99998," in str(one.message), one.message.kind) for one in caught] == [
        (True, "doubtful"),
        (False, "doubtful"),
    ]


@pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")
@pytest.mark.parametrize("until", ["local", "global"])
def test_trials_give_their_locusts_and_their_last_heading(until):
    point = {"n": 6, "k": 2, "density": 0.4, "p": 0.02, "until": until, "max_steps": 40, "seed": 3}
    listed = ringmarch.run(**point, trials=150, per_trial=True, per_trial_fields="all").per_trial.to_frame()
    for row in listed.itertuples():
        trial = ringmarch.Trial(**point, trial=row.trial)
        while trial.outcome is None:
            trial.step()
        cells = trial.arena[trial.arena != 0]
        heading = {(1,): "clockwise", (-1,): "counterclockwise"}.get(tuple(set(cells)), "mixed")
        assert (row.locusts, row.heading, row.seed) == (len(cells), heading, "3")
    assert listed["heading"].nunique() == 3
    ringmarch.run(**point, trials=150, per_trial="list.csv", per_trial_fields=["heading", "locusts"])
    assert_is_csv(listed.drop(columns=["clockwise", "seed"]), Path("list.csv").read_text())


def test_a_warning_raised_as_an_error_keeps_the_results():
    with pytest.raises(ringmarch.RingmarchWarning, match="censored") as raised:
        ringmarch.run(p=0.1, max_steps=50, trials=300)
    assert raised.value.results.summary["trials"].tolist() == [300]
