"""The package's way into `_drawing`: its axes or a new figure, its warnings, and the data of a DataFrame."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ringmarch import _core, _drawing
from ringmarch._values import is_missing, number_text, refuse_type, sweep_text
from ringmarch._warnings import RingmarchWarning, warn

if TYPE_CHECKING:
    from ringmarch._options import Size

_POINT_FIELDS = (*_core.PARAMETERS, *_core.ADDED_PARAMETERS, "start", "layout")


def _tell(words: str) -> None:
    warn(RingmarchWarning(words, "left_out"))


def _panels(
    make_figure: Callable[..., Any], ax: object, size: object, style: Mapping[str, Any]
) -> list[_drawing.Panel]:
    settings: dict[str, Any] = {"style": dict(style), "warn": _tell}
    if ax is not None:
        given = list(np.ravel(np.array(ax, dtype=object)))
        if not given or not all(isinstance(one, Axes) for one in given):
            raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}")
        if size is not None:
            raise ValueError("size: is for a new figure, and `ax` has its own")
        return [_drawing.Panel(one, **settings) for one in given]
    import matplotlib.pyplot as plt

    if isinstance(size, (tuple, list)) and len(size) == 2:
        size = "x".join(number_text("each side of size", side) for side in size) + "in"
    elif not isinstance(size, str | None):
        refuse_type("size", size, '"column", "page", text such as "9x6cm", or a pair in inches')
    figure, panels = make_figure(size=size, make=plt.figure, **settings)
    if size:
        figure.set_dpi(300)
    return list(panels)


def plot(
    kind: str, data: str | dict[str, Any], ax: Axes | None, size: Size | None, style: Mapping[str, Any], **options: Any
) -> Axes:
    panel = _panels(_drawing.figure, ax, size, style)[0]
    try:
        getattr(_drawing, kind)(panel, json.loads(data) if isinstance(data, str) else data, **options)
    except _drawing.NothingToPlotError as error:
        # In a loop over many results, one empty plot should not end the rest.
        panel.ax.set_xlabel(f"({error})")
        _tell(str(error))
    return panel.ax


def plot_fit(text: str, ax: object, size: Size | None, style: Mapping[str, Any]) -> list[Axes]:
    data = json.loads(text)
    panels = _panels(lambda **settings: _drawing.fit_figure(data, **settings), ax, size, style)
    panels = panels[: 3 + len(data["fit"]["ratios"])]
    _drawing.fit(panels, data)
    return [panel.ax for panel in panels]


def _point_of(rows: pd.DataFrame) -> dict[str, Any]:
    """As the JSON of `observe` has it, but that each curve has its own steps."""
    first = rows.iloc[0]
    point = {
        name: None if is_missing(first[name]) or first[name] != first[name] else first[name]
        for name in _POINT_FIELDS
        if name in first
    }
    curves = []
    for track, curve in rows.drop_duplicates(["track", "t"]).sort_values("t").groupby("track", dropna=False):
        lists = {name: curve[name].tolist() for name in ("t", "mean", "ci_low", "ci_high")}
        curves.append({"observable": first["observable"], "track": None if pd.isna(track) else track, **lists})
    more = {"true_density": first.get("true_density", point["density"]), "trials": first.get("trials", 1)}
    return point | more | {"t": rows["t"].tolist(), "curves": curves}


def plot_curves(
    readings: pd.DataFrame,
    observable: str,
    x: str,
    at: object,
    ax: Axes | None,
    size: Size | None,
    style: Mapping[str, Any],
) -> Axes:
    names = readings["observable"].unique().tolist()
    if observable not in names:
        raise ValueError(f"observable={observable!r}: must be one of {', '.join(names)}")
    rows = readings[readings["observable"] == observable]
    # A user may have joined the rows of several runs, whose numbers then repeat.
    by_point = rows.groupby([name for name in (*_POINT_FIELDS, "point", "seed") if name in rows], dropna=False)
    data = {
        "confidence": rows["confidence"].iloc[0] if "confidence" in rows else 0.95,
        "parameters": json.loads(_core.PARAMETERS_TO_DRAW),
        "points": [_point_of(own) for _, own in by_point],
    }
    steps = None if is_missing(at) else _core.steps_of(sweep_text("at", at))
    return plot("curves", data, ax, size, style, observable=observable, x=None if x == "t" else x, at=steps)
