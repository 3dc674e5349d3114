"""Asks the library what a plot of some results shows, as the command does. `_plots` then draws that."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any, Literal, TypedDict

import pandas as pd

from ringmarch import _core
from ringmarch._keywords import KEYS_BY_LETTER
from ringmarch._values import is_missing, sweep_text

_PARAMETERS = (*_core.PARAMETERS, *_core.ADDED_PARAMETERS)
_POINT_FIELDS = (*_PARAMETERS, "until", "start", "layout")
_COLUMNS = {key: letter for letter, key in KEYS_BY_LETTER.items() if letter in _PARAMETERS} | {"m": "locusts"}


# These four mirror figures/chart.hpp, which explains their fields.
class Axis(TypedDict):
    name: str
    label: str
    is_log: bool
    is_whole: bool
    values: list[float]
    edges: list[float]
    foot: float | None
    zero_place: float | None


class Series(TypedDict):
    name: str
    marks: list[list[float | None]]
    band: list[list[float | None]]
    dots: list[list[float | None]]
    places: list[list[float | None]]
    edges: list[float]
    style: int
    shade: float | None


class Note(TypedDict):
    caption: str
    omission: str


class Chart(TypedDict):
    title: str
    x: Axis
    y: Axis
    colour: Axis
    shows_bound: bool
    names_series: bool
    style_names: list[str]
    band_label: str
    level: float | None
    places_label: str
    series: list[Series]
    notes: list[Note]


def _chart(
    kind: str, points: list[dict[str, Any]], axes: Sequence[str] = (), confidence: float = 0.95, at: str | None = None
) -> Chart:
    request = {"kind": kind, "points": points, "axes": axes, "confidence": confidence, "at": at}
    chart: Chart = json.loads(_core.chart_json(json.dumps(request)))
    return chart


def _records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _point_of(row: dict[str, Any]) -> dict[str, Any]:
    # The rows of an observation lack a goal, and those that release 1.1 wrote lack a start.
    start = "locusts" if row["density"] is None else "density"
    assumed: dict[str, Any] = {"until": "local", "max_steps": 0, "start": start}
    point = assumed | {name: row[name] for name in (*_POINT_FIELDS, "max_steps") if name in row}
    point = {name: None if value == math.inf else value for name, value in point.items()}  # JSON has no infinity.
    # A user's pandas may have made floats of them.
    return point | {name: int(point[name]) for name in ("n", "k", "locusts", "max_steps") if point[name] is not None}


def _times(summary: pd.DataFrame) -> list[dict[str, Any]]:
    figures = ("trials", "finished", "resolution", "mean", "finished_mean", "ci_low", "ci_high")
    rows = _records(summary)
    return [{"point": _point_of(row), "bins": [], **{name: row.get(name) for name in figures}} for row in rows]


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
    if len(summary) > _core.MOST_LAWS:
        raise ValueError(f"point: there are {len(summary)}, too many for one plot; pick one by its `point` column")
    points = _times(summary)
    for one, number in zip(points, summary["point"], strict=True):
        one["bins"] = histograms[histograms["point"] == number][["T", "count"]].to_numpy().tolist()
    return _chart(kind, points, confidence=confidence)


def _curves(rows: pd.DataFrame) -> list[dict[str, Any]]:
    curves = []
    for _, curve in rows.groupby("track", dropna=False):
        track = curve["track"].iloc[0]
        cells = _records(curve.drop_duplicates("t").sort_values("t")[["t", "mean", "ci_low", "ci_high"]])
        curves.append({"track": None if pd.isna(track) else int(track), "readings": [[*one.values()] for one in cells]})
    return curves


def of_curves(readings: pd.DataFrame, observable: str, x: str, at: object) -> Chart:
    names = readings["observable"].unique().tolist()
    if observable not in names:
        raise ValueError(f"observable={observable!r}: must be one of {', '.join(names)}")
    rows = readings[readings["observable"] == observable]
    points = []
    # A user may have joined the rows of several runs, whose numbers then repeat.
    for _, own in rows.groupby([name for name in (*_POINT_FIELDS, "point", "seed") if name in rows], dropna=False):
        (first,) = _records(own.head(1))
        if first.get("layout") and first["layout"][0].isalpha():  # A CSV has only a checksum of a long one.
            del first["start"], first["layout"]
        points.append({"point": _point_of(first), "trials": first.get("trials", 1), "curves": _curves(own)})
    axes = [] if x == "t" else [_axis(rows, "x", x)]
    confidence = float(rows["confidence"].iloc[0]) if "confidence" in rows else 0.95
    return _chart(observable, points, axes, confidence, None if is_missing(at) else sweep_text("at", at))
