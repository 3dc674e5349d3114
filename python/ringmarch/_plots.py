"""Draws the library's charts with Matplotlib. Each function takes axes or makes them, and returns them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from ringmarch._axes import add_legend, may_grow, panels_for, set_scale, set_ticks, wrapped
from ringmarch._charts import Chart, Series
from ringmarch._warnings import RingmarchWarning, warn

if TYPE_CHECKING:
    from ringmarch._options import Size

# So that lines differ in grey too.
_DASHES: list[Any] = [
    "-",
    (0, (4, 2)),
    (0, (1, 1.5)),
    (0, (5, 1.5, 1, 1.5)),
    (0, (9, 2)),
    (0, (4, 1.5, 1, 1.5, 1, 1.5)),
]
DOTS = "os^Dvx"
_MOST_DOTS = 12
_MANY_LINES = 12
# Viridis, whose last yellow is too pale for a line.
_LINE_COLOURS = ListedColormap(mpl.colormaps["viridis"](np.linspace(0, 0.9, 256)))


class _Marks(NamedTuple):
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    unfinished: NDArray[np.float64]
    bound: NDArray[np.float64]
    shade: NDArray[np.float64]
    tip: NDArray[np.float64]


def columns_of(marks: list[list[float | None]]) -> _Marks:
    return _Marks(*np.array(marks, dtype=np.float64).reshape(-1, len(_Marks._fields)).T)


class Plot:
    """A chart on its axes. For print, it has the command's labels."""

    def __init__(self, chart: Chart, ax: Axes, size: Size | None, style: Mapping[str, Any], *, grows: bool) -> None:
        self.chart, self.ax, self._style, self._grows = chart, ax, style, grows
        self._is_for_print = size is not None
        self.is_crowded = len(chart["series"]) > _MANY_LINES
        self._earlier = ax.get_legend_handles_labels()
        self.shades: ScalarMappable | None = None
        if any(series["shade"] is not None for series in chart["series"]) and not {"color", "c"} & set(style):
            values = chart["colour"]["values"]
            norm = (LogNorm if chart["colour"]["is_log"] else Normalize)(values[0], values[-1])
            self.shades = ScalarMappable(norm, _LINE_COLOURS)

    def style_of(self, series: Series, kind: type[Artist], **own: Any) -> dict[str, Any]:
        """The caller's comes last, under whichever of its names."""
        own |= {"label": series["name"], "linestyle": _DASHES[series["style"] % len(_DASHES)]}
        if self.shades is not None:
            own["color"] = self.shades.to_rgba(series["shade"])  # type: ignore[arg-type]
        return own | mpl.cbook.normalize_kwargs(dict(self._style), kind)

    def add_band(
        self, line: Line2D, x: NDArray[np.float64], low: NDArray[np.float64], high: NDArray[np.float64]
    ) -> None:
        # Many bands lie over each other, and would hide the lines.
        ink = 0.25 if len(self.chart["series"]) <= len(_DASHES) else 0.09
        self.ax.fill_between(x, low, high, color=line.get_color(), alpha=ink, linewidth=0)

    def finish(self, ring_colour: str = "0.3") -> Axes:
        """What was left out goes under the axis and into a warning, since a picture travels without its results."""
        ax, chart = self.ax, self.chart
        captions = [note["caption"] for note in chart["notes"] if not note["omission"]]
        marks = columns_of([mark for series in chart["series"] for mark in series["marks"]])
        if (ringed := marks.unfinished > 0).any():
            ax.plot(
                marks.x[ringed],
                marks.y[ringed],
                "o",
                mfc="none",
                color=ring_colour,
                ms=mpl.rcParams["lines.markersize"] * 1.3,
                mew=0.7,
            )
            captions.append("ringed: over the finished trials only")
        if left_out := "; ".join(note["omission"] for note in chart["notes"] if note["omission"]):
            warn(RingmarchWarning(f"the plot leaves out {left_out}", "left_out"))
            captions.append(f"left out: {left_out}")
        set_scale(ax, "x", chart["x"])
        set_scale(ax, "y", chart["y"])
        x, y, colour = (
            axis["label" if self._is_for_print else "name"] for axis in (chart["x"], chart["y"], chart["colour"])
        )
        # A colour bar moves the middle of the frame.
        across = 0.85
        ax.set_xlabel("\n".join([x, *(wrapped(ax, f"({one})", across) for one in captions)]))
        ax.set_ylabel(wrapped(ax, y, 0.75, upright=True))
        ax.set_title(wrapped(ax, chart["title"], across), fontsize="medium")
        if self.shades is not None:
            bar = ax.figure.colorbar(self.shades, ax=ax, label=wrapped(ax, colour, 0.75, upright=True))
            set_ticks(bar.ax.yaxis, chart["colour"])
        self._add_legend()
        return ax

    def _add_legend(self) -> None:
        chart = self.chart
        handles, labels = self.ax.get_legend_handles_labels() if chart["names_series"] else self._earlier
        are_lone = all(len(series["marks"]) == 1 for series in chart["series"])
        for style, name in enumerate(chart["style_names"]):
            dashes: Any = "" if are_lone else _DASHES[style]
            handles.append(Line2D([], [], color="black", marker=DOTS[style] * are_lone, linestyle=dashes))
            labels.append(name)
        if self._is_for_print and chart["band_label"]:
            handles.append(Line2D([], [], color="0.6") if are_lone else Patch(color="0.8"))
            labels.append(chart["band_label"])
        if labels:
            add_legend(self.ax, handles, labels, is_for_print=self._is_for_print, grows=self._grows)


@contextmanager
def _plot_of(chart: Chart, ax: Axes | None, size: Size | None, style: Mapping[str, Any]) -> Iterator[Plot]:
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}")
    with panels_for(1, ax, size) as (axes,):
        yield Plot(chart, axes, size, style, grows=may_grow(ax, size))


def _add_arrows(ax: Axes, marks: _Marks, line: Line2D) -> None:
    if (limits := ~np.isnan(marks.tip)).any():
        x, tips = marks.x[limits], marks.tip[limits]
        ax.vlines(x, marks.low[limits], tips, color=line.get_color(), linewidth=line.get_linewidth())
        ax.plot(x, tips, "^", color=line.get_color(), markersize=0.8 * mpl.rcParams["lines.markersize"])


def draw_lines(chart: Chart, ax: Axes | None, size: Size | None, style: Mapping[str, Any]) -> Axes:
    """Means with their intervals. A lone point gets a bar, since a band would have no width."""
    with _plot_of(chart, ax, size, style) as plot:
        for series in chart["series"]:
            marks = columns_of(series["marks"])
            low = np.maximum(marks.low, chart["y"]["foot"] or -np.inf)
            has_dots = len(low) == 1 or (len(low) <= _MOST_DOTS and not plot.is_crowded)
            dots = {
                "marker": DOTS[series["style"] % len(DOTS)] * has_dots,
                "markersize": 0.6 * mpl.rcParams["lines.markersize"],
            }
            (line,) = plot.ax.plot(marks.x, marks.y, **plot.style_of(series, Line2D, **dots))
            if len(low) == 1:
                plot.ax.vlines(marks.x, low, marks.high, color=line.get_color(), linewidth=0.8)
            else:
                plot.add_band(line, marks.x, low, marks.high)
            _add_arrows(plot.ax, marks, line)
            if chart["shows_bound"] and len(low) > 1:
                plot.ax.plot(marks.x, marks.bound, "--", color="0.3", label="the paper's upper bound")
        return plot.finish()


def draw_heatmap(chart: Chart, ax: Axes | None, size: Size | None, style: Mapping[str, Any]) -> Axes:
    x, y, colour = chart["x"], chart["y"], chart["colour"]
    with _plot_of(chart, ax, size, style) as plot:
        for series in chart["series"]:
            cells = columns_of(series["marks"])
            means = np.full((len(y["values"]), len(x["values"])), np.nan)
            means[np.searchsorted(y["values"], cells.y), np.searchsorted(x["values"], cells.x)] = cells.shade
            own = {"norm": "log" if colour["is_log"] else "linear", **style}
            plot.shades = plot.ax.pcolormesh(x["edges"], y["edges"], means, **own)
        return plot.finish("red")


def draw_histograms(chart: Chart, ax: Axes | None, size: Size | None, style: Mapping[str, Any]) -> Axes:
    with _plot_of(chart, ax, size, style) as plot:
        for series in chart["series"]:
            own = plot.style_of(series, Patch, fill=len(chart["series"]) == 1)
            plot.ax.stairs(columns_of(series["marks"]).y, series["edges"], **own)
        return plot.finish()


def draw_survival(chart: Chart, ax: Axes | None, size: Size | None, style: Mapping[str, Any]) -> Axes:
    with _plot_of(chart, ax, size, style) as plot:
        for series in chart["series"]:
            treads, band = columns_of(series["marks"]), columns_of(series["band"])
            (line,) = plot.ax.plot(treads.x, treads.y, **plot.style_of(series, Line2D, drawstyle="steps-post"))
            plot.add_band(line, band.x, band.low, band.high)
        return plot.finish()
