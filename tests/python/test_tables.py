"""Tables of points in, and results out to other tools."""

import contextlib
import json
import pickle
import sqlite3
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from scipy.stats import qmc

import ringmarch
from support import QUICK, command

pytestmark = [
    pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning"),
    pytest.mark.filterwarnings("ignore:numpy.ndarray size changed"),  # netCDF4 says so as it is imported.
]
TOP_SEED = 2**64 - 1


@pytest.fixture
def design():
    sample = qmc.scale(qmc.LatinHypercube(d=3, seed=1).random(12), [6, 0.2, 0.05], [20, 0.6, 0.5])
    frame = pd.DataFrame(sample, columns=["n", "density", "p"]).round({"n": 0})
    return pd.concat([frame, frame.iloc[[3]]])


def plain(values):
    """As Python's own values, with `None` for each kind of gap."""
    return [None if pd.isna(value) or value == "" else value for value in values]


def by_every_road(frame):
    frame.to_parquet("rows.parquet")
    yield pd.read_parquet("rows.parquet").to_dict("list")
    yield pl.read_parquet("rows.parquet").to_dict(as_series=False)
    yield pl.from_pandas(frame).to_dict(as_series=False)
    with contextlib.closing(sqlite3.connect("rows.db")) as database:
        frame.to_sql("rows", database, index=False, if_exists="replace")
        rows = database.execute("select * from rows order by rowid").fetchall()
    yield dict(zip(frame, zip(*rows, strict=True), strict=True))


def through_netcdf(dataset, engine="netcdf4"):
    dataset.to_netcdf("rows.nc", engine=engine)
    return xr.load_dataset("rows.nc", engine=engine)


def assert_holds(columns, frame):
    assert {name: plain(columns[name]) for name in frame} == {name: plain(frame[name].tolist()) for name in frame}


@pytest.mark.parametrize("seed", [TOP_SEED, TOP_SEED - 58])
def test_a_latin_hypercube_comes_out_in_order(design, seed):
    results = ringmarch.run(points=design, k=2, trials=60, seed=seed)
    frame = results.to_frame()
    np.testing.assert_array_equal(frame[["n", "density", "p"]], design)
    assert {int(text) for text in frame[["seed", "seeds", "longest_seed"]].to_numpy().flat} == {seed}
    assert_holds(frame, results.summary.drop(columns=["seed", "seeds", "longest_seed"]))
    for columns in by_every_road(frame):
        assert_holds(columns, frame)
    for engine in ("netcdf4", "scipy"):
        dataset = through_netcdf(results.to_xarray(), engine)
        assert dataset.sizes == {"point": len(design)}
        assert_holds({name: dataset[name].values.tolist() for name in frame}, frame)
    for row, mean in zip(design.to_dict("records"), frame["mean"], strict=True):
        assert ringmarch.run(**row, k=2, trials=60, seed=seed).summary["mean"][0] == mean


def test_every_form_of_table_is_the_same_run(design):
    expected = ringmarch.run(points=design, trials=20).summary
    design.to_csv("design.csv")
    forms = [design.to_dict("records"), design.to_dict("list"), design.set_index("p"), design.to_records(index=False)]
    for table in [*forms, pl.from_pandas(design), "design.csv", expected]:
        summary = ringmarch.run(points=table, trials=20).summary
        pd.testing.assert_frame_equal(summary.reset_index(drop=True), expected.reset_index(drop=True))


@pytest.mark.parametrize(
    "arrange",
    [
        lambda frame: frame.sort_values("p"),
        lambda frame: frame[frame["n"] > 10],
        lambda frame: frame.rename(index="row {}".format),
        lambda frame: frame.set_index(["n", "density"], drop=False),
    ],
)
def test_results_line_up_with_the_design(design, arrange):
    design = arrange(design.iloc[:-1]).copy()
    results = ringmarch.run(points=design, k=2, trials=20)
    design["T"] = results.summary["mean"]
    for row in design.itertuples():
        assert ringmarch.run(n=row.n, density=row.density, p=row.p, k=2, trials=20).summary["mean"][0] == row.T
    assert len(results.summary.sort_values("n").groupby("density")) == len(design)
    readings = ringmarch.observe(points=design, k=2, trials=5, at=[0, 3])
    assert readings.loc[design.index[-1], "p"].unique().tolist() == [design["p"].iloc[-1]]
    ringmarch.plot_curves(readings.iloc[: len(readings) // len(design)])


def test_labels_come_back_as_they_were_given():
    design = pd.DataFrame(
        {"name": ["=a", 'b,"\nc', None], "p": [0.1, 0.2, 0.1], "batch": [1, 2, 3], "mean": [0.5, 1, np.nan]},
        index=[7, 3, 5],
    ).assign(kind=pd.Categorical(["x", "y", "x"]))
    results = ringmarch.run(points=design, **QUICK, trials=20, out="store", format="json")
    labels = design.drop(columns="p").rename(columns={"mean": "label_mean"})
    for summary in (results.summary, pickle.loads(pickle.dumps(results)).summary):
        pd.testing.assert_frame_equal(summary[labels.columns], labels)
    assert json.loads(str(results))["points"][2]["labels"] == {"name": "", "batch": "3", "mean": "", "kind": "x"}
    assert "=a" in repr(results)
    assert through_netcdf(results.to_xarray())["kind"].values.tolist() == ["x", "y", "x"]
    results.to_frame().to_parquet("labelled.parquet")
    results.plot()
    for stored in (
        ringmarch.load("store"),
        ringmarch.run("store", trials=30),
        ringmarch.run(points="store/summary.csv"),
    ):
        assert stored.summary["name"].tolist() == ["=a", 'b,"\nc', ""]


def test_a_store_goes_on_as_it_does_for_the_command():
    ringmarch.run(points={"p": [0, 0.1]}, **QUICK, trials=20, out="store")
    assert ringmarch.run("store", p=0).summary[["until", "point"]].to_numpy().tolist() == [["global", 0]]
    assert ringmarch.run("store", backing=0.5).summary["backing"].tolist() == [0.5, 0.5]
    assert ringmarch.run("store", trials=30).summary["trials"].tolist() == [30] * 4
    part = ringmarch.run(**QUICK, trials=20, shard=(1, 2), seed=1, out="other").summary
    with pytest.raises(ValueError, match="of a shard"):
        ringmarch.run(points=part)
    ringmarch.merge("store", "other", out="pooled")
    with pytest.raises(ValueError, match="pools the seeds 0 and 1"):
        ringmarch.run("pooled")


@pytest.mark.parametrize("form", [lambda results: results.summary, ringmarch.Results.to_frame])
def test_results_repeat_their_run(form):
    first = ringmarch.run(layout=">.<./.<..", p=[0, 0.2], precision="5%", seed=TOP_SEED, estimator="controlled")
    pd.testing.assert_frame_equal(ringmarch.run(points=form(first)).summary, first.summary)


def test_options_fill_the_gaps():
    table = pd.DataFrame({"n": pd.array([5, pd.NA], dtype="Int64"), "p": [np.nan, np.float32(0.5)]})
    summary = ringmarch.run(points=table, n=7, p=0.1, q=pd.NA, trials=9).summary
    assert summary[["n", "p", "q"]].to_numpy().tolist() == [[5, 0.1, 1], [7, 0.5, 1]]
    with pytest.raises(ValueError, match="p: has a missing value"):
        ringmarch.run(p=[0.1, pd.NA])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([{"p": 0.1}, {"p": 2}], r"row 1 \(from 0\): column p, 2: must be between"),
        ([{"desnity": 0.1}], 'did you mean "density"'),
        ({"n": [5, 6], "p": [0.1]}, "equally long"),
        ([], "at least one row"),
        (({"n": 5} for _ in iter(int, 1)), "limit of 100,000"),
    ],
)
def test_a_bad_table_is_refused(table, words):
    with pytest.raises(ValueError, match=words):
        ringmarch.run(points=table)


def test_columns_passed_as_keywords_are_doubted(design):
    with pytest.warns(ringmarch.RingmarchWarning, match="n, p: these Series share an index"):
        ringmarch.run(n=design["n"][:2], p=design["p"][:2], trials=2)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*share an index")
        ringmarch.run(n=design["n"][:2], p=design["p"][:3], q=[0, 1], trials=2)


def test_a_sweep_is_a_grid_in_xarray():
    results = ringmarch.run(**QUICK, p=[0.5, 0.1, 0.3], q=[1, 0], trials=50)
    dataset = through_netcdf(results.to_xarray())
    assert dataset["mean"].sizes == {"q": 2, "p": 3}
    assert dataset["n"].item() == 9
    for row in results.summary.itertuples():
        assert dataset["mean"].sel(p=row.p, q=row.q) == row.mean


@pytest.mark.parametrize("points", [{"k": [3, 2]}, {"points": [{"k": 3}, {"k": 2}, {"k": 3}]}])
def test_observations_travel(points):
    readings = ringmarch.observe(**points, n=8, p=0.1, at=[0, 7], trials=30, seed=TOP_SEED)
    frame = ringmarch.to_frame(readings)
    assert set(frame["seed"]) == {str(TOP_SEED)}
    for columns in by_every_road(frame):
        assert_holds(columns, frame)
    dataset = through_netcdf(ringmarch.to_xarray(readings))
    if "points" in points:
        assert dataset["k"].values.tolist() == [3, 2, 3]
        dataset = dataset.isel(point=[1, 2]).swap_dims(point="k")
    for row in readings.itertuples():
        own = dataset.sel(k=row.k, t=row.t)
        by_track = row.observable == "occupancy"
        cell = own["occupancy_mean"].sel(track=row.track) if by_track else own["mean"].sel(observable=row.observable)
        assert cell == row.mean


def test_xarray_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    results = ringmarch.run(trials=9)
    assert len(results.to_frame()) == 1
    with pytest.raises(ImportError, match="pip install xarray"):
        results.to_xarray()


def test_load_takes_the_commands_filter():
    ringmarch.run(**QUICK, p=[0.1, 0.2, 0.3], q=[0, 1], trials=20, out="store")
    expected = command("report store --where 'q=1 p>0.1' --format csv")
    for where in ("q=1 p>0.1", {"q": 1, "p": [0.2, 0.3]}):
        results = ringmarch.load("store", where=where, format="csv")
        assert (results.summary["point"].tolist(), str(results)) == ([4, 5], expected)
    with pytest.raises(ValueError, match=r"where.*no point matches"):
        ringmarch.load("store", where="p=0.4")
