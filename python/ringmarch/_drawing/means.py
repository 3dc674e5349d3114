"""The mean of T over one parameter, or two."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.lines import Line2D

from .frame import Axis, Floats, Panel, axis_of_cells, cell_edges, is_log
from .lines import Line, column, draw_lines, grouped, looks_of
from .points import NOMINAL_DENSITY, OFF_LOG_AXIS, Data, Labels, Point, Points


def _with_means(panel: Panel, data: Data) -> Points:
    points = Points(panel, data)
    points.leave_out(lambda point: not (point["finished"] or point["ci_low"]), "no trial has finished")
    points.leave_out(lambda point: point["mean"] is None and point["ci_low"] is None, "most trials did not finish")
    return points


def _ring_unfinished(panel: Panel, points: Sequence[Point], x: Floats, y: Floats, colour: str) -> None:
    if (ringed := (column(points, "finished") < column(points, "trials")) & np.isfinite(y)).any():
        panel.ax.plot(x[ringed], y[ringed], "o", mfc="none", color=colour, ms=0.8 * panel.font_size, mew=0.7)
        panel.captions.append("ringed: over the finished trials only")


def mean(panel: Panel, data: Data, x: str | None = None) -> None:
    """With its interval against one parameter, in a line for each setting of the others."""
    points = _with_means(panel, data)
    along = points.parameter("x", x)
    if panel.y_scale == "log":
        points.leave_out(lambda point: not (point["mean"] or point["ci_low"]), f"a mean of 0 is {OFF_LOG_AXIS}")
    x_axis, place = points.along(along)
    labels = Labels(points, points.items, [along.field])
    groups = grouped(points.items, labels, place)
    shown = [point for group in groups for point in group]
    places, y, low, high = (column(shown, field) for field in (place, "mean", "ci_low", "ci_high"))
    heights, are_limits = np.where(np.isnan(y), low, y), np.isnan(y)
    lowest, highest = heights.min(), heights.max()
    spans_decades = lowest > 0 and highest > (10 if x_axis.is_log else 100) * lowest
    falls = heights[0] >= heights[len(groups[0]) - 1]
    y_is_log = is_log(panel.y_scale, bool(spans_decades and (x_axis.is_log or falls or are_limits.any())))
    y_axis = Axis(f"Mean steps to {points.goal()}", y_is_log)
    panel.set_scales(x_axis, y_axis)

    foot = panel.clip_bands(y, low) if y_is_log else 0
    ends = np.cumsum([len(group) for group in groups])[:-1]
    lines = [Line(*rows) for rows in np.split(np.array([places, y, np.maximum(low, foot), high]), ends, axis=1)]
    is_controlled = all(point["estimator"] == "controlled" for point in shown)
    looks = looks_of(points, [group[0] for group in groups], labels)
    colours = draw_lines(panel, lines, looks, f"{points.level} interval" + ", controlled" * is_controlled)
    for line, colour in zip(lines, colours, strict=True):
        if (limits := np.isnan(line.y)).any():
            # An arrow takes a tenth of the axis.
            tips = line.low * max(highest / lowest, 10) ** 0.1 if y_is_log else line.low + highest / 10
            panel.ax.vlines(line.x[limits], line.low[limits], tips[limits], color=colour)
            panel.ax.plot(line.x[limits], tips[limits], "^", color=colour, markersize=panel.font_size / 2)
    if are_limits.any():
        panel.captions.append("arrows: the mean is higher, as the step limit cut trials short")
    # A bound far above the means would only flatten them.
    if len(lines) == 1 and len(shown) > 1 and ((bounds := column(shown, "bound")) <= 8 * highest).all():
        panel.ax.plot(places, bounds, "--", color="0.3")
        panel.keys["the paper's upper bound"] = Line2D([], [], linestyle="--", color="0.3")
    _ring_unfinished(panel, shown, places, y, "0.3")
    if foot:
        panel.ax.set_ylim(bottom=foot)
    elif not y_is_log and highest > 1.1 * lowest:
        # As a point of the data, so that a later plot on these axes can still raise their top.
        panel.ax.update_datalim([(places[0], 0)])
        panel.ax.collections[0].sticky_edges.y.append(0)
        panel.ax.autoscale_view()
    panel.finish(labels.common, x_axis, y_axis)


def heatmap(panel: Panel, data: Data, x: str | None = None, y: str | None = None) -> None:
    points = _with_means(panel, data)
    across = points.parameter("x", x, points.parameter("y", y) if y else None)
    up = points.parameter("y", y, across)
    for parameter in (across, up):
        if len(points.values(parameter.field)) < 2:
            raise ValueError(f"a heatmap needs two swept parameters, and {parameter.field} is not swept")
    for parameter in (across, up):
        points.leave_out_without(parameter)
    points.leave_out(lambda point: point["mean"] is None, "the step limit cut trials short")
    labels = Labels(points, points.items, [across.field, up.field])
    if labels.varying:
        raise ValueError(
            f"a heatmap has room for {across.field} and {up.field}, and these points differ in "
            f"{', '.join(labels.varying)} too; fix that with `where`"
        )

    # Cells lie on a grid, which true densities do only if the rings are alike, and not always full.
    is_nominal = len(points.values("n")) > 1 or points.items[0]["n"] <= 2
    axes, edges, cells, centres = [], [], [], []
    for parameter, scale in ((across, panel.x_scale), (up, panel.y_scale)):
        is_density = parameter.field == "density"
        field = "true_density" if is_density and not is_nominal else parameter.field
        values = points.values(field)
        label = NOMINAL_DENSITY if is_density and is_nominal else parameter.label
        axes.append(axis_of_cells(label, values, scale, is_whole=parameter.is_whole))
        edges.append(cell_edges(axes[-1], values))
        cells.append(np.searchsorted(values, column(points.items, field)))
        centres.append(axes[-1].place(values)[cells[-1]])
    grid = np.full((len(edges[1]) - 1, len(edges[0]) - 1), np.nan)
    grid[cells[1], cells[0]] = means = column(points.items, "mean")
    shade = Axis(f"Mean steps to {points.goal()}", 0 < 30 * means.min() < means.max())
    panel.set_scales(*axes)
    panel.ax.grid(False)
    style = {"norm": "log" if shade.is_log else "linear", "rasterized": grid.size > 2500, **panel.style}
    panel.add_colour_bar(panel.ax.pcolormesh(*edges, grid, **style), shade)
    _ring_unfinished(panel, points.items, centres[0], centres[1], "red")
    panel.finish(labels.common, *axes)
