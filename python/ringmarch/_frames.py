"""Results as DataFrames, with the columns of the command's CSV files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from ringmarch import _core
from ringmarch._tables import Design

STATISTICS = ("mean", "se", "ci_low", "ci_high", "stddev")
IS_TABLE = "ringmarch_table_of_points"  # Among the `attrs` of the readings of one.

_Column = NDArray[Any] | ExtensionArray


def _objects(values: Sequence[object]) -> NDArray[np.object_]:
    return np.fromiter(values, dtype=object, count=len(values))


def _column(kind: _core.FieldType, cells: Sequence[Any]) -> _Column:
    kinds = _core.FieldType
    if kind in (kinds.text, kinds.seeds):
        return _objects(cells if kind == kinds.text else list(map(tuple, cells)))
    if kind in (kinds.count_or_null, kinds.seed_or_null):
        values = np.array([cell or 0 for cell in cells], dtype=np.uint64 if kind == kinds.seed_or_null else np.int64)
        return pd.arrays.IntegerArray(values, np.array([cell is None for cell in cells], dtype=bool))
    # Days of jumping at a tiny p can take `steps` past 2^63.
    return np.array(cells, dtype=np.int64 if kind == kinds.count and max(cells, default=0) < 2**63 else np.float64)


def _frame(columns: _core._Columns, points: NDArray[np.int64], *varying: _Column) -> pd.DataFrame:
    """With a row for each of these indices of points."""
    rest = iter(varying)
    arrays = {name: next(rest) if kind is None else _column(kind, cells)[points] for name, kind, cells in columns}
    return pd.DataFrame(arrays, copy=False)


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


def table_of(columns: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """Of a table of points."""
    return pd.DataFrame({name: _column(_core.FIELD_TYPES[name], cells) for name, cells in columns.items()})


def summary_of(output: _core.JobOutput, design: Design | None) -> pd.DataFrame:
    if output.size == 0:
        return pd.DataFrame()
    points, labels = output.rows()
    return _with_labels(_frame(output.summary_columns(), np.array(points)), labels, np.arange(len(points)), design)


def histograms_of(output: _core.JobOutput) -> pd.DataFrame:
    return _frame(output.histogram_columns(), *output.bins().reshape(-1, 3).T.copy())


def readings_of(output: _core.JobOutput, design: Design | None) -> pd.DataFrame:
    steps = np.array(output.at, dtype=np.int64)
    # Point by point, so that Ctrl-C is seen between them.
    by_point = [output.readings(index) for index in range(output.size)]
    indices, labels = output.rows()
    points = np.array(indices, dtype=np.int64)
    blocks = [by_point[index] for index in points]
    width = 2 + len(STATISTICS)
    curves = np.array([len(block) // (len(steps) * width) for block in blocks], dtype=np.int64)
    observable, track, *statistics = np.concatenate([np.empty(0), *blocks]).reshape(-1, width).T

    rows = curves * len(steps)
    owners = np.repeat(np.arange(len(blocks)), rows)
    stop = (np.arange(len(owners)) - (np.cumsum(rows) - rows)[owners]) // curves[owners]
    names = _objects(_core.OBSERVABLES)[observable.astype(np.int64)]
    tracks = pd.arrays.IntegerArray(track.astype(np.int64), track < 0)
    readings = _frame(output.reading_columns(), points[owners], steps[stop], names, tracks, *statistics)
    # A column that holds only `None` has no type that Parquet or Polars could take.
    readings = _with_labels(readings.astype({"start": "string", "layout": "string"}), labels, owners, design)
    if output.is_table:
        readings.attrs[IS_TABLE] = True
    return readings
