"""The results of `observe`, against t or against a parameter."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .frame import Axis, NothingToPlotError, Panel, cell_edges, counted, is_in_even_ratios, is_log
from .lines import Line, column, draw_lines, grouped, looks_of
from .points import OFF_LOG_AXIS, Data, Labels, Parameter, Points

_TRACK = Parameter("track", "", "track", "Track", is_whole=True)
_TIME = Parameter("step", "", "t", "Step t", is_whole=True)
_FIGURES = ("mean", "ci_low", "ci_high")
_LABELS = {
    "consensus": "Share of trials in consensus",
    "mixed_tracks": "Tracks with both headings",
    "moved": "Share of locusts that advance",
    "conflicts": "Conflicts so far",
    "rational_switches": "Rational switches so far",
    "erratic_switches": "Erratic switches so far",
    "lead": "Lead of clockwise",
}


def _steps_of(points: Points, at: Sequence[int] | None) -> list[int]:
    observed = sorted({step for point in points.items for step in point["t"]})
    if not (steps := sorted({*observed} & {*at}) if at else observed):
        some = observed if len(observed) <= 12 else [*observed[:10], "...", observed[-1]]
        raise ValueError(
            f"`at` {', '.join(map(str, at or ()))}: was not observed; the steps are {', '.join(map(str, some))}"
        )
    return steps


def _time_axis(panel: Panel, steps: list[int]) -> tuple[Axis, list[int]]:
    positive = [step for step in steps if step]
    axis = Axis(_TIME.label, is_log(panel.x_scale, is_in_even_ratios(positive)), is_whole=True)
    if axis.is_log and not positive:
        raise NothingToPlotError(f"nothing to plot: t = 0 is {OFF_LOG_AXIS}")
    if axis.is_log and positive != steps:
        panel.note(f"t = 0 is {OFF_LOG_AXIS}")
    return axis, positive if axis.is_log else steps


def _on_log_axis(panel: Panel, lines: list[Line]) -> list[Line]:
    y = np.concatenate([line.y for line in lines])
    bound = "0 or less" if (y < 0).any() else "0"
    if not (y > 0).any():
        raise NothingToPlotError(f"nothing to plot: every mean is {bound}, which is {OFF_LOG_AXIS}")
    if zeros := int(np.sum(y <= 0)):
        panel.note(f"{OFF_LOG_AXIS}: {counted(zeros, 'mean')} of {bound}")
    lines = [Line(line.x, *np.where(line.y > 0, line[1:], np.nan)) for line in lines]
    foot = panel.clip_bands(*np.hstack([line[1:3] for line in lines]))
    return [line._replace(low=np.maximum(line.low, foot)) for line in lines]


def curves(
    panel: Panel, data: Data, observable: str = "order", x: str | None = None, at: Sequence[int] | None = None
) -> None:
    """Against t, a line is a curve. Against a parameter, it has one step of many points: by default the last."""
    points = Points(panel, data, [_TRACK, _TIME])
    points.leave_out(lambda point: not point["trials"], "no trial is done")
    points.leave_out(
        lambda point: all(curve["observable"] != observable for curve in point["curves"]),
        f"stored without {observable}",
    )
    along = points.parameter("x", x) if x else None
    x_axis, place = points.along(along) if along else (None, "")
    steps = _steps_of(points, at)
    own = [point | curve for point in points.items for curve in point["curves"] if curve["observable"] == observable]
    if along and x_axis:
        wanted = set(steps if at else steps[-1:])
        own = [
            curve | {"step": step} | {name: curve[name][stop] for name in _FIGURES}
            for curve in own
            for stop, step in enumerate(curve["t"])
            if step in wanted
        ]
        labels = Labels(points, own, [along.field])
        groups = grouped(own, labels, place)
        own = [group[0] for group in groups]
        lines = [Line(*(column(group, field) for field in (place, *_FIGURES))) for group in groups]
    else:
        x_axis, steps = _time_axis(panel, steps)
        labels = Labels(points, own)
        own.sort(key=labels.setting)
        rows = (np.array([curve[field] for field in ("t", *_FIGURES)], dtype=np.float64) for curve in own)
        shown = np.array(steps)
        lines = [Line(*one[:, np.isin(one[0], shown)]) for one in rows]
    y_axis = Axis(_LABELS.get(observable, observable.replace("_", " ").capitalize()), panel.y_scale == "log")
    if y_axis.is_log:
        lines = _on_log_axis(panel, lines)
    panel.set_scales(x_axis, y_axis)
    draw_lines(panel, lines, looks_of(points, own, labels), f"{points.level} interval")
    panel.finish(labels.common, x_axis, y_axis)


def occupancy(panels: Sequence[Panel], data: Data, at: Sequence[int] | None = None) -> None:
    """Tracks against time, in a panel for each point, on one scale of colours."""
    points = Points(panels[0], data)
    steps = _steps_of(points, at)
    maps = [np.array([curve["mean"] for curve in point["curves"]], dtype=np.float64) for point in points.items]
    lowest, highest = min(map(np.min, maps)), max(map(np.max, maps))
    limits = {"vmin": lowest, "vmax": highest} if lowest < highest else {"vmin": 0, "vmax": 1}
    for panel, point, shares in zip(panels, points.items, maps, strict=True):
        x, shown = _time_axis(panel, steps)
        y = Axis(_TRACK.label, is_whole=True)
        panel.set_scales(x, y)
        panel.ax.grid(False)
        cells = shares[:, np.isin(point["t"], shown)]
        edges = cell_edges(x, shown), cell_edges(y, range(len(shares)))
        panel.add_colour_bar(
            panel.ax.pcolormesh(*edges, cells, rasterized=cells.size > 2500, **limits), Axis("Occupancy")
        )
        panel.finish(Labels(points, [point]).common, x, y)
