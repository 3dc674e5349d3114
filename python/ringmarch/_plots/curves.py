"""Observables over time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ringmarch._plots import parts


def draw_curves(readings: pd.DataFrame, observable: str, ax: Axes | None, style: Mapping[str, Any]) -> Axes:
    if not isinstance(readings, pd.DataFrame) or "observable" not in readings:
        raise TypeError("readings must be the DataFrame of `observe`, or the `summary` of its store")
    names = readings["observable"].unique().tolist()
    if observable not in names:
        raise ValueError(f"observable={observable!r}: must be one of {', '.join(names)}")
    ax = parts.axes_or_new(ax)
    rows = readings[readings["observable"] == observable]
    named = [*parts.varying(rows), "track"]
    # Two layouts can agree in every parameter.
    if rows.duplicated([*named, "t"]).any():
        named.append("point")
    for curve in parts.groups(rows, named):
        parts.draw_band(ax, curve.sort_values("t"), "t", parts.setting_text(curve, named), style)
    steps = parts.floats(rows["t"])
    if parts.suits_log(steps):
        ax.set_xscale("log")
    elif parts.suits_log(steps[steps > 0]):
        ax.set_xscale("symlog", linthresh=steps[steps > 0].min())
    left_out = "points with no trial" if rows["mean"].isna().any() else ""
    return parts.finish(ax, parts.shared_text(rows), "t", observable.replace("_", " "), left_out)
