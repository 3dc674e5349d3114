"""Tables of points in, and results out to other tools."""

import contextlib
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
        pd.testing.assert_frame_equal(ringmarch.run(points=table, trials=20).summary, expected)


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
