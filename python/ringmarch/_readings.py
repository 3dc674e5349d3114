"""What `Results` has as methods, for the DataFrame that `observe` gives."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes

    from ringmarch._options import Size, Sweep


def _checked(readings: pd.DataFrame) -> pd.DataFrame:
    import pandas as pd

    if not isinstance(readings, pd.DataFrame) or "observable" not in readings:
        raise TypeError("readings must be the DataFrame of `observe`, or the `summary` of its store")
    return readings


def plot_curves(
    readings: pd.DataFrame,
    observable: str = "order",
    *,
    x: str = "t",
    at: Sweep | None = None,
    ax: Axes | None = None,
    size: Size | None = None,
    **style: Any,
) -> Axes:
    """An observable with its interval, against t or a parameter. For "occupancy", each track has a curve of its own.

    Args:
        readings: What `observe` gave, or some of its rows.
        observable: A value of the `observable` column.
        x: "t", or a parameter such as "density".
        at: The steps to draw; by default all against t, and the last against a parameter.
        ax, size: As for `Results.plot`.
        **style: For `Axes.plot`.
    """
    from ringmarch import _plots

    return _plots.plot_curves(_checked(readings), observable, x, at, ax, size, style)


def to_frame(readings: pd.DataFrame) -> pd.DataFrame:
    """`Results.to_frame`, for what `observe` gave or some of its rows."""
    from ringmarch import _export

    return _export.plain_frame(_checked(readings))


def to_xarray(readings: pd.DataFrame) -> xr.Dataset:
    """`Results.to_xarray`, for what `observe` gave or some of its rows."""
    from ringmarch import _export, _frames

    return _export.dataset_of(_checked(readings), readings.attrs.get(_frames.IS_TABLE, False), {})
