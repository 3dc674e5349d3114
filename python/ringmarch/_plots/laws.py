"""The law of T at each point."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ringmarch._plots import parts

_MOST_BARS = 60
_SHOWN_SHARE = 0.998


@dataclass(frozen=True)
class _Law:
    label: str
    trials: int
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
        drawn.append(_Law(parts.setting_text(row, names), int(row["trials"].iloc[0]), lowest, highest[own], counts))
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


def draw_survival(laws: Laws, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    ax = parts.axes_or_new(ax)
    for law in laws.drawn:
        going = np.append(law.trials, law.trials - np.cumsum(law.counts)) / law.trials
        ax.plot(np.append(0, law.highest), going, **{"label": law.label, "drawstyle": "steps-post", **style})
    ax.set_yscale("log", nonpositive="mask")
    return parts.finish(ax, laws.title, "t", "share of trials not finished", laws.left_out)
