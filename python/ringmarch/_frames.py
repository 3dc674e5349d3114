"""Results as DataFrames, with the columns of the command's CSV files."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from ringmarch import _core
from ringmarch._tables import Design
from ringmarch._values import with_unlimited

STATISTICS = ("mean", "se", "ci_low", "ci_high", "stddev")
IS_TABLE = "ringmarch_table_of_points"  # Among the `attrs` of the readings of one.

# Any other column holds floats, with NaN for an empty cell.
_WHOLE = {"n", "k", "max_steps", "trials", "finished", "never", "censored", "clockwise", "steps", "point", "missing"}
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


_Labels = list[tuple[str, str, list[str]]]


def _with_labels(
    frame: pd.DataFrame, labels: _Labels, owners: NDArray[np.int64], design: Design | None
) -> pd.DataFrame:
    """`owners` has the table's row for each row of the frame."""
    # Observations that serve as a table have many rows for each point.
    own = design if design and len(owners) > 0 and design.size == owners[-1] + 1 else None
    columns = {}
    for name, column, texts in labels:
        values = pd.Series(own.columns[name]) if own and name in own.columns else pd.Series(texts, dtype="string")
        columns[column] = values.take(owners).reset_index(drop=True)
    if columns:
        frame = pd.concat([frame, pd.DataFrame(columns)], axis="columns")
    if own and own.index is not None:
        # pandas cannot group or sort by a name that is both a column's and the index's.
        names = [None if name in frame else name for name in own.index.names]
        frame.index = own.index.take(owners).set_names(names)
    return frame


def table_of(text: str) -> pd.DataFrame:
    """Of a table of points."""
    names, *lines = (line.split(",") for line in text.splitlines())
    return pd.DataFrame({name: _column(name, [line[at] or None for line in lines]) for at, name in enumerate(names)})


def summary_of(output: _core.JobOutput, design: Design | None) -> pd.DataFrame:
    if output.size == 0:
        return pd.DataFrame()
    points, labels = output.rows()
    names, *lines = csv.reader(io.StringIO(output.csv(), newline=""))
    figures = zip(names[: len(names) - len(labels)], zip(*lines, strict=True), strict=False)
    cells = {name: [cell or None for cell in column] for name, column in figures}
    # What is too long for a spreadsheet's cell is left out of the CSV.
    for index, (layout, seeds) in enumerate(zip(cells["layout"], cells["seeds"], strict=True)):
        if layout and layout[0].isalpha():
            cells["layout"][index] = json.loads(output.point(points[index]).point_json())["layout"]
        if not seeds or seeds[0].isalpha():
            cells["seeds"][index] = " ".join(map(str, output.point(points[index]).seeds))
    summary = pd.DataFrame({name: _column(name, column) for name, column in cells.items()}, copy=False)
    return _with_labels(summary, labels, np.arange(len(points)), design)


def _point_columns(
    output: _core.JobOutput, owners: NDArray[np.int64], *names: str
) -> dict[str, NDArray[Any] | ExtensionArray]:
    """For rows that belong to the points of these indices."""
    fields = [
        {
            **with_unlimited(json.loads(point.point_json())),
            "trials": point.trials,
            "true_density": point.true_density,
            "missing": point.missing,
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


def readings_of(output: _core.JobOutput, design: Design | None) -> pd.DataFrame:
    steps = np.array(output.at, dtype=np.int64)
    # Point by point, so that Ctrl-C is seen between them.
    by_point = [output.point(index).readings(output.confidence) for index in range(output.size)]
    indices, labels = output.rows()
    points = np.array(indices, dtype=np.int64)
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
        **_point_columns(output, points[owners], *later, "missing"),
    }
    # A column that holds only `None` has no type that Parquet or Polars could take.
    readings = pd.DataFrame(columns, copy=False).astype({"start": "string", "layout": "string"})
    readings = _with_labels(readings, labels, owners, design)
    if output.is_table:
        readings.attrs[IS_TABLE] = True
    return readings
