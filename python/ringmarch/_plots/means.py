"""The mean of T over one parameter or two."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ringmarch import _core
from ringmarch._frames import PARAMETERS, is_mostly_unfinished
from ringmarch._plots import parts

_COLUMNS = {key: letter for letter, key in _core.KEYS_BY_LETTER.items() if letter in PARAMETERS} | {"m": "locusts"}


def _axis(summary: pd.DataFrame, argument: str, name: str | None, taken: str | None = None) -> str:
    if name is None:
        # On a tie, p is the likeliest.
        choices = [one for one in ("p", *PARAMETERS) if one != taken]
        return max(choices, key=lambda one: summary[one].nunique())
    column = _COLUMNS.get(name, name) if isinstance(name, str) else None
    if column not in PARAMETERS or column is None or column == taken:
        raise ValueError(f"{argument}={name!r}: must be one of {', '.join(one for one in PARAMETERS if one != taken)}")
    return column


def _drawable(summary: pd.DataFrame, axes: list[str]) -> tuple[pd.DataFrame, str]:
    """The rows that have a place, and words for the others."""
    placed = summary.dropna(subset=axes)
    with_mean = placed.dropna(subset=["mean"])
    rows = with_mean[~is_mostly_unfinished(with_mean)]
    causes = [
        (len(summary) - len(placed), f"no {' or '.join(axes)}"),
        (len(placed) - len(with_mean), "no finished trial"),
        (len(with_mean) - len(rows), "most trials unfinished"),
    ]
    return rows, "; ".join(f"{count} point{'s' * (count > 1)} with {cause}" for count, cause in causes if count)


def _ring_unfinished(ax: Axes, rows: pd.DataFrame, x: str, y: str, colour: str) -> str:
    """Returns the label of the x axis, which explains any rings."""
    ringed = rows[rows["finished"] < rows["trials"]]
    if ringed.empty:
        return x
    ax.plot(parts.floats(ringed[x]), parts.floats(ringed[y]), "o", mfc="none", color=colour, ms=8)
    return f"{x}\n(ringed: over the finished trials only)"


def _scale(ax: Axes, side: Literal["x", "y"], values: pd.Series[Any]) -> None:
    if parts.suits_log(parts.floats(values)):
        ax.set(**{f"{side}scale": "log"})
    elif pd.api.types.is_integer_dtype(values) and getattr(ax, f"get_{side}scale")() == "linear":
        ax.locator_params(axis=side, integer=True)


def draw_lines(summary: pd.DataFrame, x: str | None, ax: Axes | None, style: Mapping[str, Any], level: float) -> Axes:
    x = _axis(summary, "x", x)
    ax = parts.axes_or_new(ax)
    rows, left_out = _drawable(summary, [x])
    others = parts.other_parameters(rows, [x])
    for line in parts.groups(rows, others) if len(rows) else ():
        parts.draw_band(ax, line.sort_values(x), x, parts.setting_text(line, others), style)
    x_label = _ring_unfinished(ax, rows, x, "mean", "0.3")
    _scale(ax, "x", rows[x])
    _scale(ax, "y", rows["mean"])
    y_label = f"mean T, with its {100 * level:.10g}% interval"
    return parts.finish(ax, parts.shared_text(summary), x_label, y_label, left_out)


def _edges(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Halfway between neighbours, on the scale of their axis."""
    is_log = parts.suits_log(values)
    places = np.log(values) if is_log else values
    middles = (places[:-1] + places[1:]) / 2
    edges = np.concatenate([[2 * places[0] - middles[0]], middles, [2 * places[-1] - middles[-1]]])
    return np.exp(edges) if is_log else edges


def draw_heatmap(
    summary: pd.DataFrame, x: str | None, y: str | None, ax: Axes | None, style: Mapping[str, Any]
) -> Axes:
    x = _axis(summary, "x", x, y and _axis(summary, "y", y))
    y = _axis(summary, "y", y, x)
    rows, left_out = _drawable(summary, [x, y])
    xs, ys = (np.unique(parts.floats(summary[name].dropna())) for name in (x, y))
    if len(xs) < 2 or len(ys) < 2:
        raise ValueError(f"a heatmap needs two swept parameters, and {x} has {len(xs)} values and {y} {len(ys)}")
    if others := parts.other_parameters(rows, [x, y]):
        raise ValueError(f"a heatmap has room for {x} and {y}, and these points differ in {', '.join(others)} too")

    means = np.full((len(ys), len(xs)), np.nan)
    means[np.searchsorted(ys, parts.floats(rows[y])), np.searchsorted(xs, parts.floats(rows[x]))] = rows["mean"]
    ax = parts.axes_or_new(ax)
    norm = "log" if parts.suits_log(means.ravel()) else "linear"
    mesh = ax.pcolormesh(_edges(xs), _edges(ys), means, **{"norm": norm, **style})
    ax.figure.colorbar(mesh, ax=ax, label="mean T")
    x_label = _ring_unfinished(ax, rows, x, y, "red")
    _scale(ax, "x", summary[x])
    _scale(ax, "y", summary[y])
    return parts.finish(ax, parts.shared_text(summary), x_label, y, left_out)
