"""Asks the library what a plot of some results shows, as the command does. `_plots` then draws that."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, Literal, TypedDict

import pandas as pd

from ringmarch import _core
from ringmarch._keywords import KEYS_BY_LETTER

MOST_LEGEND_ROWS = 12

_PARAMETERS = (*_core.PARAMETERS, *_core.ADDED_PARAMETERS)
_POINT_FIELDS = (*_PARAMETERS, "until", "start", "layout")
_COLUMNS = {key: letter for letter, key in KEYS_BY_LETTER.items() if letter in _PARAMETERS} | {"m": "locusts"}


# These four mirror figures/chart.hpp, which explains their fields.
class Axis(TypedDict):
    name: str
    is_log: bool
    is_whole: bool
    values: list[float]
    edges: list[float]
    foot: float | None


class Series(TypedDict):
    name: str
    marks: list[list[float | None]]
    band: list[list[float | None]]
    edges: list[float]


class Note(TypedDict):
    caption: str
    omission: str


class Chart(TypedDict):
    title: str
    x: Axis
    y: Axis
    colour: Axis
    shows_bound: bool
    series: list[Series]
    notes: list[Note]


def _chart(kind: str, points: list[dict[str, Any]], axes: Sequence[str] = (), confidence: float = 0.95) -> Chart:
    request = {"kind": kind, "points": points, "axes": axes, "confidence": confidence}
    chart: Chart = json.loads(_core.chart_json(json.dumps(request)))
    return chart


def _records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _point_of(row: dict[str, Any]) -> dict[str, Any]:
    # The rows of an observation lack these.
    start = "locusts" if row["density"] is None else "density"
    assumed: dict[str, Any] = {"until": "local", "max_steps": 0, "start": start}
    point = assumed | {name: row[name] for name in (*_POINT_FIELDS, "max_steps") if name in row}
    # A user's pandas may have made floats of them.
    return point | {name: int(point[name]) for name in ("n", "k", "locusts", "max_steps") if point[name] is not None}


def _times(summary: pd.DataFrame) -> list[dict[str, Any]]:
    figures = ("trials", "finished", "resolution", "mean", "ci_low", "ci_high")
    return [{"point": _point_of(row), "bins": [], **{name: row[name] for name in figures}} for row in _records(summary)]


def _varying(rows: pd.DataFrame) -> list[str]:
    return [name for name in _POINT_FIELDS if name in rows and rows[name].nunique(dropna=False) > 1]


def _axis(summary: pd.DataFrame, argument: str, name: str | None, taken: str | None = None) -> str:
    choices = [one for one in _PARAMETERS if one != taken and one in summary]
    if name is None:
        # On a tie, p is the likeliest.
        return max(choices, key=lambda one: (summary[one].nunique(), one == "p"))
    column = _COLUMNS.get(name, name) if isinstance(name, str) else ""
    if column not in choices:
        raise ValueError(f"{argument}={name!r}: must be one of {', '.join(choices)}")
    return column


def of_means(summary: pd.DataFrame, x: str | None, confidence: float) -> Chart:
    return _chart("mean", _times(summary), [_axis(summary, "x", x)], confidence)


def of_heatmap(summary: pd.DataFrame, x: str | None, y: str | None) -> Chart:
    x = _axis(summary, "x", x, y and _axis(summary, "y", y))
    y = _axis(summary, "y", y, x)
    across, up = summary[x].nunique(), summary[y].nunique()
    if across < 2 or up < 2:
        raise ValueError(f"a heatmap needs two swept parameters, and {x} has {across} values and {y} {up}")
    try:
        return _chart("heatmap", _times(summary), [x, y])
    except ValueError:
        # The library's words advise a flag of the command.
        others = ", ".join(name for name in _varying(summary) if name not in (x, y)) or "max_steps"
        raise ValueError(f"a heatmap has room for {x} and {y}, and these points differ in {others} too") from None


def of_laws(
    kind: Literal["histogram", "survival"],
    summary: pd.DataFrame,
    histograms: pd.DataFrame,
    point: int | None,
    confidence: float,
) -> Chart:
    if point is not None:
        if point not in summary["point"].tolist():
            raise ValueError(f"point={point!r}: is not in the `point` column of the summary")
        summary = summary[summary["point"] == point]
    if len(summary) > MOST_LEGEND_ROWS:
        raise ValueError(f"point: there are {len(summary)}, too many for one plot; pick one by its `point` column")
    points = _times(summary)
    for one, number in zip(points, summary["point"], strict=True):
        one["bins"] = histograms[histograms["point"] == number][["T", "count"]].to_numpy().tolist()
    return _chart(kind, points, confidence=confidence)


def of_curves(readings: pd.DataFrame, observable: str) -> Chart:
    if not isinstance(readings, pd.DataFrame) or "observable" not in readings:
        raise TypeError("readings must be the DataFrame of `observe`, or the `summary` of its store")
    names = readings["observable"].unique().tolist()
    if observable not in names:
        raise ValueError(f"observable={observable!r}: must be one of {', '.join(names)}")
    rows = readings[readings["observable"] == observable]
    # Two layouts can agree in every parameter.
    apart_by = ["track", "point"] if rows.duplicated([*_varying(rows), "track", "t"]).any() else ["track"]
    points, suffixes = [], []
    for _, curve in rows.groupby([*_varying(rows), *apart_by], dropna=False, sort=False):
        (first,) = _records(curve.head(1))
        cells = [list(row.values()) for row in _records(curve.sort_values("t")[["t", "mean", "ci_low", "ci_high"]])]
        points.append({"point": _point_of(first), "trials": first.get("trials", 1), "readings": cells})
        if points[-1]["trials"]:
            suffixes.append([f"{name} = {first[name]}" for name in apart_by if first[name] is not None])
    chart = _chart(observable, points)
    for series, suffix in zip(chart["series"], suffixes, strict=True):
        series["name"] = ", ".join(filter(None, [series["name"], *suffix]))
    return chart
