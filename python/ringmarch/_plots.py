"""Draws the library's charts with Matplotlib. Each function takes axes or makes them, and returns them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ringmarch._charts import MOST_LEGEND_ROWS, Chart
from ringmarch._warnings import RingmarchWarning, warn

_BAND: dict[str, Any] = {"alpha": 0.25, "linewidth": 0}


class _Marks(NamedTuple):
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    unfinished: NDArray[np.float64]
    bound: NDArray[np.float64]
    shade: NDArray[np.float64]


def _columns(marks: list[list[float | None]]) -> _Marks:
    return _Marks(*np.array(marks, dtype=np.float64).reshape(-1, len(_Marks._fields)).T)


def _axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}")
    return ax


def _finish(ax: Axes, chart: Chart, ring_colour: str = "0.3") -> Axes:
    """What was left out goes under the axis and into a warning, since a picture travels without its results."""
    captions = [note["caption"] for note in chart["notes"] if not note["omission"]]
    marks = _columns([mark for series in chart["series"] for mark in series["marks"]])
    if (ringed := marks.unfinished > 0).any():
        ax.plot(marks.x[ringed], marks.y[ringed], "o", mfc="none", color=ring_colour, ms=8)
        captions.append("ringed: over the finished trials only")
    if left_out := "; ".join(note["omission"] for note in chart["notes"] if note["omission"]):
        warn(RingmarchWarning(f"the plot leaves out {left_out}", "left_out"))
        captions.append(f"left out: {left_out}")
    for side in ("x", "y"):
        axis, set_scale = chart[side], getattr(ax, f"set_{side}scale")
        if axis["is_log"] and axis["values"][:1] == [0]:
            set_scale("symlog", linthresh=axis["values"][1])
        elif axis["is_log"]:
            set_scale("log")
        elif axis["is_whole"] and getattr(ax, f"get_{side}scale")() == "linear":
            ax.locator_params(axis=side, integer=True)
    ax.set(xlabel="\n".join([chart["x"]["name"], *(f"({one})" for one in captions)]), ylabel=chart["y"]["name"])
    ax.set_title(chart["title"], fontsize="medium")
    if 0 < len(ax.get_legend_handles_labels()[1]) <= MOST_LEGEND_ROWS:
        ax.legend(fontsize="small")
    return ax


def draw_lines(chart: Chart, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    """Means with their intervals. A lone point gets a bar, since a band would have no width."""
    ax = _axes_or_new(ax)
    for series in chart["series"]:
        marks = _columns(series["marks"])
        low = np.maximum(marks.low, chart["y"]["foot"] or -np.inf)
        (line,) = ax.plot(marks.x, marks.y, **{"label": series["name"], "marker": "." * (len(low) <= 30), **style})
        if len(low) == 1:
            ax.vlines(marks.x, low, marks.high, color=line.get_color())
        else:
            ax.fill_between(marks.x, low, marks.high, color=line.get_color(), **_BAND)
        if chart["shows_bound"] and len(low) > 1:
            ax.plot(marks.x, marks.bound, "--", color="0.3", label="the paper's upper bound")
    return _finish(ax, chart)


def draw_heatmap(chart: Chart, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    ax = _axes_or_new(ax)
    x, y, colour = chart["x"], chart["y"], chart["colour"]
    for series in chart["series"]:
        cells = _columns(series["marks"])
        means = np.full((len(y["values"]), len(x["values"])), np.nan)
        means[np.searchsorted(y["values"], cells.y), np.searchsorted(x["values"], cells.x)] = cells.shade
        mesh = ax.pcolormesh(
            x["edges"], y["edges"], means, **{"norm": "log" if colour["is_log"] else "linear", **style}
        )
        ax.figure.colorbar(mesh, ax=ax, label=colour["name"])
    return _finish(ax, chart, "red")


def draw_histograms(chart: Chart, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    ax = _axes_or_new(ax)
    for series in chart["series"]:
        own = {"label": series["name"], "fill": len(chart["series"]) == 1, **style}
        ax.stairs(_columns(series["marks"]).y, series["edges"], **own)
    return _finish(ax, chart)


def draw_survival(chart: Chart, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    ax = _axes_or_new(ax)
    for series in chart["series"]:
        treads, band = _columns(series["marks"]), _columns(series["band"])
        (line,) = ax.plot(treads.x, treads.y, **{"label": series["name"], "drawstyle": "steps-post", **style})
        ax.fill_between(band.x, band.low, band.high, color=line.get_color(), **_BAND)
    return _finish(ax, chart)
