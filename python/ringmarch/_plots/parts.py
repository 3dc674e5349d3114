"""What the plots share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ringmarch._errors import RingmarchWarning, warn
from ringmarch._frames import PARAMETERS

MOST_LEGEND_ROWS = 12


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}")
    return ax


def floats(column: pd.Series[Any]) -> NDArray[np.float64]:
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def varying(rows: pd.DataFrame) -> list[str]:
    names = (*PARAMETERS, "until", "start", "layout")
    return [name for name in names if name in rows and rows[name].nunique(dropna=False) > 1]


def other_parameters(summary: pd.DataFrame, axes: list[str]) -> list[str]:
    """What tells the points apart, beside the parameters on the axes."""
    others = [name for name in varying(summary) if name not in axes]
    are_alike = summary.duplicated(axes + others).any() if axes or others else len(summary) > 1
    # A derived step limit differs from point to point, so it counts only where nothing else does.
    return [*others, "max_steps"] if are_alike else others


def setting_text(rows: pd.DataFrame, names: Sequence[str]) -> str:
    """Such as "k = 5, p = 0.02", of the first row."""
    values = ((name, rows[name].iloc[0]) for name in names)
    return ", ".join(
        f"{name} = {value:.10g}" if isinstance(value, float) else f"{name} = {str(value)[:24]}"
        for name, value in values
        if not pd.isna(value)
    )


def shared_text(rows: pd.DataFrame) -> str:
    varied = varying(rows)
    return setting_text(rows, [name for name in PARAMETERS if name not in varied])


def groups(rows: pd.DataFrame, names: list[str]) -> Iterator[pd.DataFrame]:
    if names:
        yield from (group for _, group in rows.groupby(names, dropna=False, sort=False))
    else:
        yield rows


def suits_log(values: NDArray[np.float64]) -> bool:
    """Whether they span decades, and would crowd one end of a linear axis."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 3 or distinct[0] <= 0:
        return False
    return bool(distinct[-1] >= 10 * distinct[0] and np.median(distinct) < 0.35 * distinct[-1])


def draw_band(ax: Axes, rows: pd.DataFrame, x: str, label: str, style: Mapping[str, Any]) -> None:
    """The mean and its interval. A lone point gets a bar, since a band would have no width."""
    places, mean, low, high = (floats(rows[name]) for name in (x, "mean", "ci_low", "ci_high"))
    (line,) = ax.plot(places, mean, **{"label": label, "marker": "." if len(rows) <= 30 else "", **style})
    if len(rows) == 1:
        ax.vlines(places, low, high, color=line.get_color())
    else:
        ax.fill_between(places, low, high, color=line.get_color(), alpha=0.25, linewidth=0)


def finish(ax: Axes, title: str, x_label: str, y_label: str, left_out: str = "") -> Axes:
    """`left_out` goes under the axis and into a warning, since a picture travels without its results."""
    if left_out:
        warn(RingmarchWarning(f"the plot leaves out {left_out}", "left_out"))
        x_label += f"\n(left out: {left_out})"
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.set_title(title, fontsize="medium")
    if 0 < len(ax.get_legend_handles_labels()[1]) <= MOST_LEGEND_ROWS:
        ax.legend(fontsize="small")
    return ax
