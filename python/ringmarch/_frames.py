"""Results as DataFrames, with the columns of the command's CSV files; and those as people and other tools take them."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import dropwhile
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from ringmarch import _core
from ringmarch._keywords import Design

if TYPE_CHECKING:
    import xarray as xr

_STATISTICS = ("mean", "se", "ci_low", "ci_high", "stddev")
IS_TABLE = "ringmarch_table_of_points"  # Among the `attrs` of the readings of one.

# SQLite and most readers of netCDF have no integer that holds a seed.
_SEEDS = ("seed", "seeds", "longest_seed")
_PARAMETERS = (*_core.PARAMETERS, *_core.ADDED_PARAMETERS)
_OF_THE_POINT = (*_PARAMETERS, "until", "max_steps", "start", "layout", "point")
_TEXTS = {name for name, kind in _core.FIELD_TYPES.items() if kind == _core.FieldType.text}
_CURVE = ["t", "observable", "track"]
_MOST_ROWS = 20
_FLOAT_TEXT = "{:.7g}".format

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
    width = 2 + len(_STATISTICS)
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


def _main_columns(summary: pd.DataFrame) -> pd.DataFrame:
    if summary.empty:
        return summary
    labels = summary[list(dropwhile(lambda name: name != "missing", summary.columns))[1:]]
    parameters = [name for name in _core.PARAMETERS if summary[name].notna().any()]
    parameters += (name for name, usual in _core.ADDED_PARAMETERS.items() if summary[name].ne(usual).any())
    if (summary["true_density"] > 1.005 * summary["density"]).any():
        parameters.insert(parameters.index("density") + 1, "true_density")
    if "observable" in summary:
        figures = ["t", "observable", "track", "mean", "ci_low", "ci_high"]
    else:
        unfinished = [name for name in ("never", "censored") if summary[name].any()]
        figures = ["until", "trials", *unfinished, "mean", "ci_low", "ci_high", "median", "estimator"]
        notes = summary["doubtful"].notna().map({True: "doubtful", False: ""})
        notes = notes.mask(summary["mean"].isna() & summary["trials"].gt(0), "no mean")
        notes = notes.mask(summary["mean"].isna() & summary["ci_low"].notna(), "over ci_low")
        if (notes != "").any():
            summary = summary.assign(note=notes)
            figures.append("note")
    return pd.concat([labels, summary[["point", *parameters, *figures]]], axis="columns")


def results_text(heading: str, summary: pd.DataFrame, warnings: Iterable[Warning]) -> str:
    table = _main_columns(summary).to_string(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT)
    return "\n".join([heading, table, *(f"warning: {warning}" for warning in warnings)])


def results_html(heading: str, summary: pd.DataFrame, warnings: Iterable[Warning]) -> str:
    table = _main_columns(summary).to_html(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT, border=0)
    notes = (f"<p><strong>Warning:</strong> {html.escape(str(warning))}</p>" for warning in warnings)
    return f"<div><p>{html.escape(heading)}</p>{table}{''.join(notes)}</div>"


def _seeds_text(seeds: object) -> str | None:
    if isinstance(seeds, tuple):
        return " ".join(map(str, seeds))
    return None if seeds is pd.NA else str(seeds)


def plain_frame(rows: pd.DataFrame) -> pd.DataFrame:
    # Labels may be of any type.
    texts = [name for name, kind in rows.dtypes.items() if name in _TEXTS or kind.kind not in "biufM"]
    plain = rows.astype(dict.fromkeys(texts, "string"))
    for name in filter(rows.__contains__, _SEEDS):
        plain[name] = pd.array([_seeds_text(seeds) for seeds in rows[name].tolist()], dtype="string")
    return plain


def _array_of(column: pd.Series[Any]) -> NDArray[Any]:
    """netCDF has missing values only among floats."""
    if isinstance(column.dtype, pd.StringDtype):
        return np.array(column.fillna("").tolist(), dtype=str)
    if isinstance(column.dtype, np.dtype):
        return column.to_numpy()
    return column.to_numpy(dtype=np.float64, na_value=np.nan) if column.hasnans else column.to_numpy(dtype=np.int64)


def _grid_of(points: pd.DataFrame) -> list[str] | None:
    """The swept parameters, if the points are every combination of their values."""
    swept = [name for name in (*_PARAMETERS, "until") if name in points and points[name].nunique(dropna=False) > 1]
    is_whole = math.prod(points[name].nunique() for name in swept) == len(points)
    return swept if is_whole and not (swept and points.duplicated(swept).any()) else None


class _Layout:
    """Where each point lies in a Dataset: on the grid of a sweep, or else in its row."""

    def __init__(self, points: pd.DataFrame, is_table: bool) -> None:
        swept = None if is_table else _grid_of(points)
        self.dims = ["point"] if swept is None else swept
        axes = {
            name: points[name] if swept is None else points[name].drop_duplicates().sort_values() for name in self.dims
        }
        self.coords: dict[str, Any] = {name: _array_of(values) for name, values in axes.items()}
        self._shape = tuple(map(len, axes.values()))
        self._order = points.sort_values(swept).index.to_numpy() if swept else points.index.to_numpy()
        self.variables: dict[str, Any] = {}
        for name in map(str, points.columns.drop(self.dims)):
            values = _array_of(points[name])
            if name not in _OF_THE_POINT:
                self.variables[name] = self.spread(values)
            elif swept is not None and name != "point" and points[name].nunique(dropna=False) == 1:
                self.coords[name] = values[0]
            else:
                self.coords[name] = self.spread(values)

    def spread(self, values: NDArray[Any], *further: str) -> tuple[list[str], NDArray[Any]]:
        """`values` go by point first, and then by the `further` dimensions."""
        return [*self.dims, *further], values[self._order].reshape(self._shape + values.shape[1:])


def _layout_of_readings(readings: pd.DataFrame, is_table: bool) -> _Layout:
    # A repeated row of a table has its readings again.
    repeat = readings.groupby(["point", *_CURVE], dropna=False).cumcount()
    owners = readings.groupby([readings["point"], repeat], sort=False).ngroup()
    points = readings[~owners.duplicated()].drop(columns=[*_CURVE, *_STATISTICS], errors="ignore")
    layout = _Layout(points.reset_index(drop=True), is_table)
    stops, layout.coords["t"] = np.unique(readings["t"], return_inverse=True)[::-1]
    by_track = readings["track"].notna().to_numpy()
    for rows, dim, prefix in ((~by_track, "observable", ""), (by_track, "track", "occupancy_")):
        if not rows.any():
            continue
        curves, names = pd.factorize(_array_of(readings[dim][rows]), sort=dim == "track")
        layout.coords[dim] = np.array(names.tolist())
        for statistic in filter(readings.__contains__, _STATISTICS):
            values = np.full((len(points), len(layout.coords["t"]), len(names)), np.nan)
            values[owners[rows], stops[rows], curves] = readings[statistic][rows]
            layout.variables[prefix + statistic] = layout.spread(values, "t", dim)
    return layout


def dataset_of(rows: pd.DataFrame, is_table: bool, attributes: dict[str, object]) -> xr.Dataset:
    try:
        import xarray as xr
    except ImportError as error:
        raise ImportError("to_xarray needs xarray; install it with `pip install xarray netCDF4`") from error
    if rows.empty:
        raise ValueError("these results have no point")
    plain = plain_frame(rows).reset_index(drop=True)
    layout = _layout_of_readings(plain, is_table) if "observable" in plain else _Layout(plain, is_table)
    dataset = xr.Dataset(layout.variables, layout.coords, {"stream": _core.STREAM_VERSION, **attributes})
    for variable in dataset.variables.values():
        # SciPy writes netCDF 3, whose integers have 32 bits.
        if variable.dtype == np.int64 and 2**31 <= variable.values.max() < 2**53:
            variable.encoding.update(dtype="float64", _FillValue=None)
    return dataset
