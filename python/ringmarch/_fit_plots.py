"""Draws the panels of a fit with Matplotlib."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ringmarch._axes import may_grow, panels_for
from ringmarch._charts import Chart, Series
from ringmarch._plots import DOTS, Plot, columns_of

if TYPE_CHECKING:
    from ringmarch._options import Size

_MOST_FULL_DOTS = 60


def _add_series(plot: Plot, series: Series, colour: str | None) -> None:
    marks, dots = columns_of(series["marks"]), columns_of(series["dots"])
    own: dict[str, Any] = {} if colour is None else {"color": colour}
    (line,) = plot.ax.plot(marks.x, marks.y, **plot.style_of(series, Line2D, **own))
    if len(marks.x) > 0:
        plot.add_band(line, marks.x, marks.low, marks.high)
    if len(dots.x) > 0:
        size = (0.5 if len(dots.x) <= _MOST_FULL_DOTS else 0.3) * mpl.rcParams["lines.markersize"]
        plot.ax.plot(dots.x, dots.y, DOTS[series["style"] % len(DOTS)], color=line.get_color(), ms=size, mew=size / 6)
    if not np.isnan(dots.low).all():
        plot.ax.vlines(dots.x, dots.low, dots.high, color=line.get_color(), linewidth=0.8)


def _draw_panel(plot: Plot, colour: str | None) -> Axes:
    chart = plot.chart
    if chart["level"] is not None:
        plot.ax.plot(chart["x"]["values"], [chart["level"]] * 2, color="0.6", linewidth=0.8)
    for series in chart["series"]:
        _add_series(plot, series, colour)
    places = columns_of([place for series in chart["series"] for place in series["places"]])
    if len(places.x) > 0:
        plot.ax.hlines(places.y, places.low, places.high, color="black", linewidth=0.8)
        plot.ax.plot(places.x, places.y, "D", color="black", mfc="none", label=chart["places_label"])
    low, high = chart["y"]["values"]
    plot.ax.set_ylim(low, high)
    return plot.finish()


def draw_fit(
    charts: Sequence[Chart], ax: Axes | Sequence[Axes] | None, size: Size | None, style: Mapping[str, Any]
) -> list[Axes]:
    with panels_for(len(charts), ax, size) as panels:
        # The fourth panel is the ratio, which is no one curve's.
        colours = (None, None, None, "0.2")
        return [
            _draw_panel(Plot(chart, panel, size, style, grows=may_grow(ax, size)), colour)
            for chart, panel, colour in zip(charts, panels, colours, strict=False)
        ]
