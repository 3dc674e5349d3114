"""Results as DataFrames, with the columns of the command's CSV files."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from ringmarch import _core
from ringmarch._values import with_unlimited

STATISTICS = ("mean", "se", "ci_low", "ci_high", "stddev")
IS_TABLE = "ringmarch_table_of_points"  # Among the `attrs` of the readings of one.

# Any other column holds floats, with NaN for an empty cell.
_WHOLE = {"n", "k", "max_steps", "trials", "finished", "never", "censored", "clockwise", "steps", "point"}
_WHOLE_OR_EMPTY = re.compile(r"locusts|longest_trial|(longest_)?seed|(median|q\d[\d.e-]*)(_low|_high)?")
TEXT_COLUMNS = {"until", "start", "layout", "estimator", "doubtful", "observable"}


def _objects(values: Sequence[object]) -> NDArray[np.object_]:
    return np.fromiter(values, dtype=object, count=len(values))


def _column(name: str, cells: Sequence[Any]) -> NDArray[Any] | ExtensionArray:
    """Each cell is a value, its text, or `None`. Python reads the text, since it rounds correctly."""
    if name in TEXT_COLUMNS:
        return _objects(cells)
    if name == "seeds":
        return _objects([tuple(map(int, cell.split())) for cell in cells])
    if _WHOLE_OR_EMPTY.fullmatch(name):
        values = np.array([int(cell or 0) for cell in cells], dtype=np.uint64 if name.endswith("seed") else np.int64)
        return pd.arrays.IntegerArray(values, np.array([cell is None for cell in cells], dtype=bool))
    # Days of jumping at a tiny p can take `steps` past 2^63.
    if name in _WHOLE and all(float(cell) < 2**63 for cell in cells):
        return np.array([int(cell) for cell in cells], dtype=np.int64)
    return np.array([np.nan if cell is None else float(cell) for cell in cells], dtype=np.float64)


def _points_by_row(output: _core.JobOutput) -> NDArray[np.int64]:
    """Their indices. A table of points may repeat some."""
    return np.array(output.rows or range(output.size), dtype=np.int64)


def table_of(csv: str) -> pd.DataFrame:
    """Of a table of points."""
    names, *lines = (line.split(",") for line in csv.splitlines())
    return pd.DataFrame({name: _column(name, [line[at] or None for line in lines]) for at, name in enumerate(names)})


def summary_of(output: _core.JobOutput) -> pd.DataFrame:
    if output.size == 0:
        return pd.DataFrame()
    # No cell is quoted.
    names, *lines = (line.split(",") for line in output.csv().splitlines())
    cells = {
        name: [cell or None for cell in column] for name, column in zip(names, zip(*lines, strict=True), strict=True)
    }
    # What is too long for a spreadsheet's cell is left out of the CSV.
    for index, (layout, seeds) in enumerate(zip(cells["layout"], cells["seeds"], strict=True)):
        if layout and layout[0].isalpha():
            cells["layout"][index] = json.loads(output.point(index).point_json())["layout"]
        if not seeds or seeds[0].isalpha():
            cells["seeds"][index] = " ".join(map(str, output.point(index).seeds))
    rows = _points_by_row(output)
    return pd.DataFrame({name: _column(name, column)[rows] for name, column in cells.items()}, copy=False)


def _point_columns(
    output: _core.JobOutput, owners: NDArray[np.int64], *names: str
) -> dict[str, NDArray[Any] | ExtensionArray]:
    """For rows that belong to the points of these indices."""
    fields = [
        {
            **with_unlimited(json.loads(point.point_json())),
            "trials": point.trials,
            "true_density": point.true_density,
            "point": point.number,
            "seed": point.seeds[0] if len(point.seeds) == 1 else None,
            "confidence": output.confidence,
        }
        for point in map(output.point, range(output.size))
    ]
    return {name: _column(name, [one[name] for one in fields])[owners] for name in names}


def histograms_of(output: _core.JobOutput) -> pd.DataFrame:
    owners, times, counts = output.bins().reshape(-1, 3).T.copy()
    columns = {
        **_point_columns(output, owners, "point", *_core.PARAMETERS),
        "T": times,
        "count": counts,
        **_point_columns(output, owners, "seed", *_core.ADDED_PARAMETERS),
    }
    return pd.DataFrame(columns, copy=False)


def readings_of(output: _core.JobOutput) -> pd.DataFrame:
    steps = np.array(output.at, dtype=np.int64)
    # Point by point, so that Ctrl-C is seen between them.
    by_point = [output.point(index).readings(output.confidence) for index in range(output.size)]
    points = _points_by_row(output)
    blocks = [by_point[index] for index in points]
    width = 2 + len(STATISTICS)
    curves = np.array([len(block) // (len(steps) * width) for block in blocks], dtype=np.int64)
    observable, track, *statistics = np.concatenate([np.empty(0), *blocks]).reshape(-1, width).T

    rows = curves * len(steps)
    owners = np.repeat(np.arange(len(blocks)), rows)
    stop = (np.arange(len(owners)) - (np.cumsum(rows) - rows)[owners]) // curves[owners]
    later = ("trials", "point", "seed", "confidence", "start", "layout", *_core.ADDED_PARAMETERS, "true_density")
    columns = {
        **_point_columns(output, points[owners], *_core.PARAMETERS),
        "t": steps[stop],
        "observable": _objects(_core.OBSERVABLES)[observable.astype(np.int64)],
        "track": pd.arrays.IntegerArray(track.astype(np.int64), track < 0),
        **dict(zip(STATISTICS, statistics, strict=True)),
        **_point_columns(output, points[owners], *later),
    }
    # A column that holds only `None` has no type that Parquet or Polars could take.
    readings = pd.DataFrame(columns, copy=False).astype({"start": "string", "layout": "string"})
    if output.rows:
        readings.attrs[IS_TABLE] = True
    return readings
