"""The law of T at each point."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ringmarch import _core
from ringmarch._plots import parts

_MOST_BARS = 60
_SHOWN_SHARE = 0.998
_TREADS_A_DECADE = 500


@dataclass(frozen=True)
class _Law:
    label: str
    trials: int
    max_steps: int
    lowest: NDArray[np.int64]
    highest: NDArray[np.int64]
    counts: NDArray[np.int64]


@dataclass(frozen=True)
class Laws:
    title: str
    drawn: list[_Law]
    left_out: str


def laws_of(summary: pd.DataFrame, bins: pd.DataFrame, highest: NDArray[np.int64], point: int | None) -> Laws:
    if point is not None:
        if point not in summary["point"].tolist():
            raise ValueError(f"point={point!r}: is not in the `point` column of the summary")
        summary = summary[summary["point"] == point]
    if len(summary) > parts.MOST_LEGEND_ROWS:
        raise ValueError(f"point: there are {len(summary)}, too many for one plot; pick one by its `point` column")
    names = parts.other_parameters(summary, [])
    drawn = []
    for row in parts.groups(summary[summary["finished"] > 0], ["point"]):
        own = (bins["point"] == row["point"].iloc[0]).to_numpy()
        lowest, counts = (bins[name].to_numpy()[own] for name in ("T", "count"))
        trials, max_steps = (int(row[name].iloc[0]) for name in ("trials", "max_steps"))
        drawn.append(_Law(parts.setting_text(row, names), trials, max_steps, lowest, highest[own], counts))
    missing = len(summary) - len(drawn)
    left_out = f"{missing} point{'s' * (missing > 1)} with no finished trial" if missing else ""
    return Laws(parts.shared_text(summary), drawn, left_out)


def draw_histograms(laws: Laws, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    ax = parts.axes_or_new(ax)
    for law in laws.drawn:
        below = np.cumsum(law.counts)
        end = int(law.highest[np.searchsorted(below, _SHOWN_SHARE * below[-1])]) + 1
        first = int(law.lowest[0])
        # A whole number of steps, so that no bar holds more times than the next.
        width = -((first - end) // _MOST_BARS)
        edges = np.arange(first, end + width, width)
        # A wide bin is spread evenly over its times.
        corners = np.column_stack([law.lowest, law.highest + 1]).ravel()
        counted = np.interp(edges, corners, np.column_stack([below - law.counts, below]).ravel())
        shares = np.diff(counted) / (width * below[-1])
        ax.stairs(shares, edges - 0.5, **{"label": law.label, "fill": len(laws.drawn) == 1, **style})
    return parts.finish(ax, laws.title, "T", "share of the finished trials, per step", laws.left_out)


def _draw_band(ax: Axes, steps: NDArray[np.int64], going: NDArray[np.int64], level: float, line: Line2D) -> None:
    """The interval of each share. One tread spans all that are too close to tell apart."""
    ends = np.flatnonzero(going > 0)
    firsts = ends[np.unique(np.floor(_TREADS_A_DECADE * np.log10(going[0] / going[ends])), return_index=True)[1]]
    lasts = np.append(firsts[1:] - 1, ends[-1])
    low, high = (
        [_core.interval_of_share(int(count), int(going[0]), level)[side] for count in going[at]]
        for side, at in enumerate((lasts, firsts))
    )
    edges = steps[np.append(firsts, min(ends[-1] + 1, len(steps) - 1))]
    ax.fill_between(
        edges, [*low, low[-1]], [*high, high[-1]], step="post", color=line.get_color(), alpha=0.25, linewidth=0
    )


def draw_survival(laws: Laws, ax: Axes | None, style: Mapping[str, Any], level: float) -> Axes:
    ax = parts.axes_or_new(ax)
    for law in laws.drawn:
        steps, going = np.append(0, law.highest), np.append(law.trials, law.trials - np.cumsum(law.counts))
        # The floor of the trials that did not finish reaches as far as the other curves.
        end = min(max(other.highest[-1] for other in laws.drawn), law.max_steps)
        if going[-1] > 0 and end > steps[-1]:
            steps, going = np.append(steps, end), np.append(going, going[-1])
        (line,) = ax.plot(steps, going / law.trials, **{"label": law.label, "drawstyle": "steps-post", **style})
        _draw_band(ax, steps, going, level, line)
    ax.set_yscale("log", nonpositive="mask")
    return parts.finish(
        ax, laws.title, "t", f"share of trials not finished, with its {100 * level:.10g}% interval", laws.left_out
    )
