"""The law of T at each point, as a histogram or as a survival curve."""

from __future__ import annotations

import numpy as np
from matplotlib.patches import Patch

from .frame import Axis, Floats, Panel, is_log
from .lines import Line, Look, add_band, looks_of
from .points import OFF_LOG_AXIS, Data, Labels, Point, Points

_MOST_BARS = 120
_MOST_LOG_BARS = 50
_SHARE_SHOWN = 0.998


def _begin(panel: Panel, data: Data) -> tuple[Points, list[Look], str, bool]:
    """The points in ascending order, their looks, the title, and whether the axis of T is logarithmic."""
    points = Points(panel, data)
    points.leave_out(lambda point: not point["finished"], "no trial has finished")
    typical = points.values("finished_mean")
    x_is_log = is_log(panel.x_scale, typical[-1] > 20 * max(typical[0], 1))
    if x_is_log:
        points.leave_out(lambda point: not point["finished_mean"], f"every T is 0, {OFF_LOG_AXIS}")
        if most := max(
            point["histogram"][0][1] / point["trials"] * (point["histogram"][0][0] == 0) for point in points.items
        ):
            panel.note(f"{OFF_LOG_AXIS}: T = 0, in {'up to ' * (len(points.items) > 1)}{100 * most:.3g}%")
    labels = Labels(points, points.items)
    points.items.sort(key=labels.setting)
    looks = looks_of(points, points.items, labels)
    for at, (point, look) in enumerate(zip(points.items, looks, strict=True)):
        label = look.label if len(looks) > 1 else f"{point['trials']:,} trials"
        if label and (share := 1 - point["finished"] / point["trials"]):
            label += f" ({100 * share:.3g}% unfinished)"
        looks[at] = look._replace(label=label)
    return points, looks, labels.common, x_is_log


def _bars(point: Point, x_is_log: bool) -> tuple[Floats, Floats]:
    """How many trials lie in each, and the edges. A bar holds whole values of T."""
    lows, counts = np.array(point["histogram"], dtype=np.float64).T
    highs = np.array(point.get("bin_ends", lows), dtype=np.float64)
    reached = np.cumsum(counts)
    first = lows[lows > 0][0] if x_is_log else lows[0]
    end = max(highs[np.searchsorted(reached, _SHARE_SHOWN * reached[-1])], first) + 1
    if x_is_log:
        edges = np.unique(np.round(np.geomspace(first, end, _MOST_LOG_BARS + 1)))
    else:
        width = next(one for one in np.outer(10.0 ** np.arange(16), [1, 2, 5]).flat if end - first <= one * _MOST_BARS)
        edges = np.arange(first // width * width, end + width, width)
    # A wide bin is spread evenly over its times, or its edges would show as a comb.
    before = np.interp(edges, np.ravel([lows, highs + 1], "F"), np.ravel([reached - counts, reached], "F"))
    return np.diff(before), np.asarray(edges - 0.5, np.float64)


def histogram(panel: Panel, data: Data) -> None:
    points, looks, title, x_is_log = _begin(panel, data)
    x = Axis(f"Steps to {points.goal()}", x_is_log, is_whole=True)
    y = Axis("Share of trials per step", is_log(panel.y_scale, x_is_log))
    panel.set_scales(x, y)
    cuts_a_tail = False
    for point, look in zip(points.items, looks, strict=True):
        counts, edges = _bars(point, x_is_log)
        cuts_a_tail |= point["histogram"][-1][0] > edges[-1]
        shares = counts / point["trials"] / np.diff(edges)
        panel.ax.stairs(shares, edges, **look.keywords(panel, Patch, fill=len(looks) == 1))
    if cuts_a_tail:
        panel.captions.append("the slowest trials, up to 0.2%, are not shown")
    panel.finish(title, x, y)


def survival(panel: Panel, data: Data) -> None:
    points, looks, title, x_is_log = _begin(panel, data)
    if len(points.items) > 1 and sum(point["ci_low"] is not None for point in points.items) < 2:
        panel.note("means are left out, since most trials did not finish")
    x = Axis("Steps", x_is_log, is_whole=True)
    y = Axis(f"Share of trials not yet at {points.goal()}", is_log(panel.y_scale, True))
    panel.set_scales(x, y)
    end = max(point["survival"][-1][0] for point in points.items)
    for point, look in zip(points.items, looks, strict=True):
        # Each row holds until the next. The floor of the trials that did not finish reaches on to the end.
        *rows, last = point["survival"]
        stop = min(end, point["max_steps"])
        rows += [last, [stop, *last[1:]]] if last[1] else [[last[0], *(rows or [[0, 1, 1, 1]])[-1][1:]]]
        t, share, low, high = np.array(rows, dtype=np.float64).T
        if x_is_log:
            t = np.maximum(t, 1)
        (line,) = panel.ax.plot(t, share, **look.keywords(panel, drawstyle="steps-post"))
        treads = Line(t.repeat(2)[1:], share, low.repeat(2)[:-1], high.repeat(2)[:-1])
        add_band(panel, treads, line.get_color(), len(looks), f"{points.level} interval")
    if y.is_log:
        # The band of the last few trials reaches far lower.
        panel.ax.set_ylim(min(np.min(line.get_ydata()) for line in panel.ax.lines) / 2, 1.3)
    panel.finish(title, x, y)
