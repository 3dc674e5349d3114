"""The points of a plot: which parameters vary among them, what each is called, and which cannot be shown."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from .frame import Axis, NothingToPlotError, Panel, is_in_even_ratios, is_log

Data = dict[str, Any]
Point = dict[str, Any]  # With the fields of the results' JSON.

OFF_LOG_AXIS = "off the log axis"
NOMINAL_DENSITY = "Nominal density of locusts"


class Parameter(NamedTuple):
    field: str
    key: str
    symbol: str
    label: str
    is_whole: bool
    default: float | str | None = None  # Of a variant, which is named only where it has another value.


def goal_in_words(goals: Iterable[str]) -> str:
    (goal, *others) = set(goals)
    # In full, the longest would not fit an axis.
    return "consensus" if others else goal if goal == "counterclockwise" else f"{goal} consensus"


def _digits_for(values: Sequence[float]) -> int:
    """A log sweep's twelve digits are too many for a label, but its values must stay apart."""
    return next(digits for digits in range(3, 18) if len({f"{value:.{digits}g}" for value in values}) == len(values))


class Points:
    """Those of one panel that it is still to show."""

    def __init__(self, panel: Panel, data: Data, further: Sequence[Parameter] = ()) -> None:
        self.panel = panel
        self.level = f"{100 * data['confidence']:.10g}%"
        self.parameters = {one.field: one for one in (*(Parameter(**one) for one in data["parameters"]), *further)}
        # JSON has no infinity.
        self.defaults = {name: one.default and float(one.default) for name, one in self.parameters.items()}
        blank = self.defaults.copy()
        blank |= dict.fromkeys(("start", "layout", "until", "max_steps"))
        # Nobody chose a layout by its number of locusts.
        self.items: list[Point] = [
            blank | point | {"locusts": None} if point.get("layout") else blank | point for point in data["points"]
        ]
        if not self.items:
            raise ValueError("these results have no point to draw")
        if data.get("total", 0) > len(self.items):
            shown = f"showing {len(self.items)} of {data['total']} points"
            panel.note(shown, f"{shown}; pick others with `where`")

    def values(self, field: str, points: Iterable[Point] | None = None) -> list[float]:
        return sorted(set(map(itemgetter(field), self.items if points is None else points)) - {None})

    def goal(self) -> str:
        return goal_in_words(point["until"] for point in self.items)

    def parameter(self, argument: str, name: str | None, but: Parameter | None = None) -> Parameter:
        """By default the one with the most values; on a tie, p is the likeliest."""
        choices = [one for one in self.parameters.values() if one != but and one.key]
        if name is None:
            return max(choices, key=lambda one: (len(self.values(one.field)), one.field == "p"))
        for one in choices:
            if name in (one.field, one.key, one.symbol):
                return one
        raise ValueError(f"{argument}={name!r}: must be one of {', '.join(one.field for one in choices)}")

    def leave_out(self, is_unfit: Callable[[Point], object], reason: str) -> None:
        unfit = list(filter(is_unfit, self.items))
        if not unfit:
            return
        if len(unfit) == len(self.items):
            raise NothingToPlotError(f"nothing to plot: {reason}")
        labels = Labels(self, self.items)
        self.items = [point for point in self.items if not is_unfit(point)]
        # As few words as tell them from the rest: "p = 0", if they are just the points with it.
        fields = next(
            (
                [one]
                for one in labels.varying
                if not {*map(itemgetter(one), unfit)} & {*map(itemgetter(one), self.items)}
            ),
            labels.varying,
        )
        names = list(dict.fromkeys(labels.of(point, fields) for point in unfit))
        lists = ("; ".join(names[:most]) + f"; and {len(names) - most} more" * (len(names) > most) for most in (1, 30))
        self.panel.note(*(f"left out, {reason}: {some}" for some in lists))

    def leave_out_without(self, parameter: Parameter) -> None:
        self.leave_out(lambda point: point[parameter.field] is None, f"no {parameter.field}")
        self.leave_out(lambda point: point[parameter.field] == math.inf, "off the axis")

    def along(self, x: Parameter) -> tuple[Axis, str]:
        """The x axis of lines, and the field with each point's place on it. That of a density is the true one."""
        self.leave_out_without(x)
        if self.panel.x_scale == "log":
            self.leave_out(lambda point: point[x.field] == 0, OFF_LOG_AXIS)
        place = "true_density" if x.field == "density" else x.field
        # The two locusts of every track bend an even sweep of densities.
        return Axis(x.label, is_log(self.panel.x_scale, is_in_even_ratios(self.values(x.field))), x.is_whole), place


class Labels:
    """Words for some points, which leave out the fields on the axes."""

    def __init__(self, points: Points, items: Sequence[Point], axes: Sequence[str] = ()) -> None:
        self._parameters = points.parameters
        self._digits = cache(lambda field: _digits_for(points.values(field, items)))
        fields = [*points.parameters, "until"]
        fields[4:4] = "start", "layout"
        fields_that_vary = [one for one in fields if len(set(map(itemgetter(one), items))) > 1]
        # The step limit follows the other fields, unless it was swept.
        if len(set(map(itemgetter("n", *fields_that_vary), items))) < len(items):
            fields_that_vary += ["max_steps"] * (len(points.values("max_steps", items)) > 1)
        self.varying = [one for one in fields_that_vary if one not in axes]
        # A shared goal is named on the axis.
        usual = {field for field, default in points.defaults.items() if items[0][field] == default}
        self.common = self.of(
            items[0], [one for one in fields if one not in {*fields_that_vary, *axes, *usual, "until"}]
        )

    def of(self, point: Point, fields: Sequence[str] | None = None) -> str:
        """What sets it apart."""
        phrases = (self._phrase(field, point[field]) for field in (self.varying if fields is None else fields))
        return ", ".join(filter(None, phrases))

    def setting(self, point: Point) -> tuple[Any, ...]:
        """Equal for the points of one line, and in the order of a key."""
        return tuple([(point[field] is not None, point[field]) for field in self.varying])

    def _phrase(self, field: str, value: Any) -> str:
        if value is None or field == "start":
            return "two segments" if value == "two-segments" else ""
        if field == "layout":
            # A long one would run off the picture.
            return f"layout {value}" if len(value) <= 24 else f"layout with CRC {zlib.crc32(value.encode())}"
        if field not in self._parameters:
            return f"limit {value}" if field == "max_steps" else str(value)
        exact = f"{value:.15g}"
        is_short = len(exact) <= 8 or self._parameters[field].is_whole
        return f"{self._parameters[field].symbol} = {exact if is_short else f'{value:.{self._digits(field)}g}'}"
