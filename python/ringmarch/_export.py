"""Results in the forms that other tools take: plain columns, and xarray's labelled arrays."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ringmarch import _core
from ringmarch._frames import STATISTICS

if TYPE_CHECKING:
    import xarray as xr

# SQLite and most readers of netCDF have no integer that holds a seed.
_SEEDS = ("seed", "seeds", "longest_seed")
_PARAMETERS = (*_core.PARAMETERS, *_core.ADDED_PARAMETERS)
_OF_THE_POINT = (*_PARAMETERS, "until", "max_steps", "start", "layout", "point")
_TEXTS = {name for name, kind in _core.FIELD_TYPES.items() if kind == _core.FieldType.text}
_CURVE = ["t", "observable", "track"]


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
    points = readings[~owners.duplicated()].drop(columns=[*_CURVE, *STATISTICS], errors="ignore")
    layout = _Layout(points.reset_index(drop=True), is_table)
    stops, layout.coords["t"] = np.unique(readings["t"], return_inverse=True)[::-1]
    by_track = readings["track"].notna().to_numpy()
    for rows, dim, prefix in ((~by_track, "observable", ""), (by_track, "track", "occupancy_")):
        if not rows.any():
            continue
        curves, names = pd.factorize(_array_of(readings[dim][rows]), sort=dim == "track")
        layout.coords[dim] = np.array(names.tolist())
        for statistic in filter(readings.__contains__, STATISTICS):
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
