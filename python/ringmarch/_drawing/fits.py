"""A fit: its curves with their points, the local exponents, the residuals, and the ratio of two curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.lines import Line2D

from .frame import COLOURS, Axis, Floats, Panel, counted, figure, is_log
from .lines import DOTS, Line, Look, add_band, column
from .points import NOMINAL_DENSITY, Data, Parameter, goal_in_words

_MOST_DOTS = 3000  # Of one curve.
_MOST_BARS = 100  # More would hide the curves.
_LOOSEST_EXPONENT = 0.5  # The half-width of a band past which its line is not drawn.


def fit_figure(data: Data, **settings: Any) -> tuple[Figure, list[Panel]]:
    """Where there is room for only one column, the lesser panels are strips under the first, on its x axis."""
    count = 3 + len(data["fit"]["ratios"])
    whole, panels = figure(count, columns=3 if count == 3 else 2, least_height=0.5, **settings)
    if panels[0].room[0] < whole.get_figwidth():
        return whole, panels
    if panels[0].may_grow:
        whole.set_figheight(1.7 + 0.9 * count)
    grid = GridSpec(count, 1, whole, height_ratios=[2.2] + [1] * (count - 1), hspace=0)
    whole.get_layout_engine().set(h_pad=0.02)  # type: ignore[call-arg, union-attr]
    for row, panel in enumerate(panels):
        panel.ax.set_subplotspec(grid[row])
        panel.is_strip = True
    return whole, panels


class _FitPlot:
    def __init__(self, first: Panel, data: Data) -> None:
        self._data, self._fit = data, data["fit"]
        self._curves = [curve | more for curve, more in zip(self._fit["curves"], data["curves"], strict=True)]
        self._x = next(Parameter(**one) for one in data["parameters"] if one["field"] == self._curves[0]["x"])
        low, high = min(one["x_low"] for one in self._curves), max(one["x_high"] for one in self._curves)
        if first.x_scale == "log" and low == 0:
            raise ValueError("`x_scale` log: the curve starts at 0")
        # The fit is in the logarithm, even where the steps are even.
        self._x_axis = Axis(self._x.label, is_log(first.x_scale, 0 < 10 * low <= high), self._x.is_whole)
        self._band = f"{100 * self._fit['confidence']:.10g}% band"

    def means(self, panel: Panel) -> tuple[str, Axis, Axis]:
        means = np.concatenate([column(curve["points"], "mean") for curve in self._curves])
        goal = goal_in_words(curve["fixed"]["until"] for curve in self._curves)
        label = "Mean T" if panel.is_strip else f"Mean steps to {goal}"
        y = Axis(label, is_log(panel.y_scale, 0 < 5 * means.min() < means.max()))
        panel.set_scales(self._x_axis, y)
        lines, shown = [], [means]
        for style, curve in enumerate(self._curves):
            x, mean, low, high = (column(curve["values"], name) for name in ("x", "mean", "band_low", "band_high"))
            name = ", ".join(filter(None, [curve["name"], "" if curve["smooth"] else "not smooth"]))
            lines.append(Line(_placed(curve, x), np.where(curve["is_firm"], mean, np.nan), low, high))
            colour = self._add_line(panel, lines[-1], Look(name, style))
            x, mean, se = self._add_dots(panel, curve, "mean", style, colour)
            if len(means) <= _MOST_BARS:
                shown += [mean + sign * curve["interval_factor"] * se for sign in (-1, 1)]
                panel.ax.vlines(x, shown[-2], shown[-1], color=colour, linewidth=0.8)
            _add_places(panel, curve, curve["turns"], column(curve["turns"], "mean"), "turning point")
        _set_limits(panel, lines, np.concatenate(shown), y.is_log)
        return self._data["title"], self._x_axis, y

    def exponents(self, panel: Panel) -> tuple[str, Axis, Axis]:
        symbol = "nominal" if self._x.field == "density" else self._x.symbol
        lines = []
        for style, curve in enumerate(self._curves):
            x, exponent, se = (column(curve["values"], name) for name in ("x", "exponent", "exponent_se"))
            reach = curve["exponent_factor"] * se
            firm = np.where(np.logical_and(curve["is_firm"], reach <= _LOOSEST_EXPONENT), exponent, np.nan)
            lines.append(Line(_placed(curve, x), firm, exponent - reach, exponent + reach))
            self._add_line(panel, lines[-1], Look("", style))
        _set_limits(panel, lines, _add_level(panel, 0))
        return "Local exponent", self._x_axis, Axis("Exponent" if panel.is_strip else f"d ln(mean) / d ln({symbol})")

    def residuals(self, panel: Panel) -> tuple[str, Axis, Axis]:
        _add_level(panel, 0)
        for style, curve in enumerate(self._curves):
            self._add_dots(panel, curve, "residual", style, panel.style.get("color"))
        label = "Residual" if panel.is_strip else "Point less curve (standard errors)"
        return "Residuals", self._x_axis, Axis(label)

    def ratio(self, panel: Panel) -> tuple[str, Axis, Axis]:
        first, second = self._curves
        values = self._fit["ratios"][0]["values"]
        x, ratio, low, high = (column(values, name) for name in ("x", "ratio", "band_low", "band_high"))
        # A ratio has true densities only if the rings agree.
        is_nominal = self._x.field == "density" and first["fixed"]["n"] != second["fixed"]["n"]
        curve = {} if is_nominal else first
        line = Line(_placed(curve, x), np.where(high <= 4 * low, ratio, np.nan), low, high)
        firm = line.y[np.isfinite(line.y)]
        y = Axis("Ratio" if panel.is_strip else "Ratio of the means", len(firm) > 0 and firm.max() > 5 * firm.min())
        panel.set_scales(self._x_axis, y)
        self._add_line(panel, line, Look(colour=COLOURS[6]))
        _add_places(panel, curve, self._fit["crossings"], np.ones(len(self._fit["crossings"])), "crossing")
        _set_limits(panel, [line], _add_level(panel, 1), y.is_log)
        x_axis = replace(self._x_axis, label=NOMINAL_DENSITY) if is_nominal else self._x_axis
        return f"{first['name']} over {second['name']}", x_axis, y

    def add_notes(self, panel: Panel) -> None:
        if self._data["total"] > len(self._curves):
            shown = f"showing {len(self._curves)} of {self._data['total']} curves"
            panel.note(shown, f"{shown}; pick others with `where`")
        left_out = sum(len(curve["left_out"]) for curve in self._curves)
        kinds = {warning["kind"] for warning in self._fit["warnings"]}
        captions = {
            f"{counted(left_out, 'point')} left out of the fit": left_out > 0,
            f"showing {_MOST_DOTS} points of each curve": any(len(one["points"]) > _MOST_DOTS for one in self._curves),
            "over the finished trials only": "never" in kinds,
            "no line where a curve is not smooth": "not_smooth" in kinds,
        }
        panel.captions += (caption for caption, applies in captions.items() if applies)

    def _add_line(self, panel: Panel, line: Line, look: Look) -> Any:
        (drawn,) = panel.ax.plot(line.x, line.y, **look._replace(label="").keywords(panel))
        panel.keys |= {look.label: drawn} if look.label else {}
        add_band(panel, line, drawn.get_color(), len(self._curves), self._band)
        return drawn.get_color()

    @staticmethod
    def _add_dots(panel: Panel, curve: Data, field: str, style: int, colour: Any) -> tuple[Floats, Floats, Floats]:
        count = len(curve["points"])
        points = [curve["points"][at] for at in np.linspace(0, count - 1, min(count, _MOST_DOTS)).round().astype(int)]
        x, y = _placed(curve, column(points, "x")), column(points, field)
        size = (0.33 if count <= 60 else 0.2) * panel.font_size
        panel.ax.plot(x, y, DOTS[style % len(DOTS)], color=colour, ms=size, mew=size / 6)
        return x, y, column(points, "se")


def _placed(curve: Data, x: Floats) -> Floats:
    """A density stands at its true value."""
    if "true_densities" not in curve:
        return x
    nominal, true = np.transpose(curve["true_densities"])
    return np.interp(x, nominal, true)


def _add_level(panel: Panel, level: float) -> Floats:
    panel.ax.axhline(level, color="0.6", linewidth=0.8, zorder=1)
    return np.array([level], dtype=np.float64)


def _add_places(panel: Panel, curve: Data, places: Sequence[Data], y: Floats, name: str) -> None:
    if places:
        x, low, high = (_placed(curve, column(places, field)) for field in ("x", "x_low", "x_high"))
        mark: dict[str, Any] = {"marker": "D", "color": "black", "mfc": "none", "ms": 0.6 * panel.font_size}
        panel.ax.hlines(y, low, high, color="black", linewidth=0.8)
        panel.ax.plot(x, y, linestyle="", **mark)
        panel.keys[name] = Line2D([], [], linewidth=0.8, **mark)


def _set_limits(panel: Panel, lines: Sequence[Line], others: Floats, y_is_log: bool = False) -> None:
    """The y axis shows the `others`, and the lines where they are well known: in a sweep's gap a band can be vast."""
    heights = [np.log(others[others > 0]) if y_is_log else others]
    for line in lines:
        y, low, high = np.log(line[1:]) if y_is_log else line[1:]
        if (firm := np.isfinite(y)).any():
            is_narrow = firm & (high - low <= 4 * np.median((high - low)[firm]))
            heights += [y[firm], low[is_narrow], high[is_narrow]]
    lowest, highest = np.min(np.concatenate(heights)), np.max(np.concatenate(heights))
    limits = np.array([lowest, highest]) + np.array([-1, 1]) * (0.05 * (highest - lowest) or 1)
    panel.ax.set_ylim(*np.exp(limits) if y_is_log else limits)


def fit(panels: Sequence[Panel], data: Data) -> None:
    """As many of its plots as there are panels."""
    plot = _FitPlot(panels[0], data)
    parts = [plot.means, plot.exponents, plot.residuals, plot.ratio][: 3 + len(data["fit"]["ratios"])]
    plot.add_notes(panels[-1] if panels[0].is_strip else panels[0])
    words = [part(panel) for panel, part in zip(panels, parts, strict=False)]
    if panels[0].is_strip:
        # One key serves all, under the lowest.
        keys = {name: key for panel in panels for name, key in panel.keys.items()}
        keys = dict(sorted(keys.items(), key=lambda item: len(item[0])))
        for panel in panels:
            panel.keys, panel.has_room_for_key = (keys if panel is panels[-1] else {}), False
    for panel, (title, x, y) in zip(panels, words, strict=False):
        panel.set_scales(x, y)
        if panel.is_strip:
            panel.ax.set_xlim(panels[0].ax.get_xlim())
        panel.finish("" if panel.is_strip and panel is not panels[0] else title, x, y)
        if panel.is_strip and panel is not panels[-1]:
            panel.ax.set_xlabel("")
            panel.ax.tick_params(which="both", bottom=False, labelbottom=False)
        if panel.is_strip and not panel.may_grow:
            # A strip of a small figure is lower than its label is long.
            panel.ax.yaxis.label.set(rotation=0, ha="right", va="center")
