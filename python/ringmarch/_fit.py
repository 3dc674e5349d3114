"""One smooth curve through a sweep, as `ringmarch fit` gives it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypedDict

from ringmarch import _core
from ringmarch._keywords import keywords_of
from ringmarch._values import with_unlimited
from ringmarch._warnings import RingmarchWarning

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ringmarch._options import Number, Size, Sweep

_ERRORS = ("se", "ci_low", "ci_high", "band_low", "band_high")
_VALUES = ("x", "mean", *_ERRORS, "slope", "slope_se", "exponent", "exponent_se")
_RATIOS = ("x", "ratio", *_ERRORS)
_PLACE = ("x", "x_low", "x_high")
_TABLES = {
    "values": _VALUES,
    "turns": ("kind", *_PLACE, "mean", "se"),
    "points": ("x", "mean", "se", "residual", "store", "point"),
    "left_out": ("x", "reason", "store", "point"),
}
_TYPES = {"kind": "object", "reason": "object", "curves": "object", "store": "int64", "point": "int64"}


class _FitOptions(TypedDict, total=False):
    x: str | None
    at: Sweep | None
    where: object
    confidence: Number | None
    band: Number | None


def _frame(rows: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    return frame.astype({name: _TYPES.get(name, "float64") for name in columns})


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """The mean of T along one parameter, at one setting of the others.

    Attributes:
        x: The swept parameter.
        fixed: The others.
        name: What sets it apart from the other curves, such as "q = 1".
        rings: "odd" or "even", where those differ along n; otherwise `None`.
        x_low, x_high: The ends of the points that were used.
        coordinate, degree: ln(mean) is a polynomial of this degree in this, such as "ln p".
        chi_square, dof: How far it misses its points, and about how far it would by chance.
        smooth: False if that is more than chance allows. It then has no values, turns, ratios or crossings.
        values: The mean, its slope and its local exponent at each `x`. From `ci_low` to `ci_high` is an interval for
            that `x` alone, and the band holds for the whole curve at once.
        turns: Each minimum and maximum that is beyond doubt. From `x_low` to `x_high` the slope may be 0.
        points: Those that were used, each with its `residual` in standard errors.
        left_out: The others, each with its `reason`.
    """

    x: str
    fixed: dict[str, Any]
    name: str
    rings: str | None
    x_low: float
    x_high: float
    coordinate: str
    degree: int
    chi_square: float
    dof: int
    smooth: bool
    values: pd.DataFrame = field(repr=False)
    turns: pd.DataFrame = field(repr=False)
    points: pd.DataFrame = field(repr=False)
    left_out: pd.DataFrame = field(repr=False)


def _curve_of(fields: dict[str, Any]) -> FittedCurve:
    typed: dict[str, Any] = {name: _frame(fields[name], columns) for name, columns in _TABLES.items()}
    typed["fixed"] = with_unlimited(fields["fixed"])
    return FittedCurve(**fields | typed)


class Fit:
    """What `Results.fit` gives. Read the `warnings` before you quote any of it.

    Attributes:
        curves: A `FittedCurve` for each setting of the other parameters.
        crossings: Where two `curves`, given by their indices, swap places beyond doubt.
        ratios: The mean of the first of two `curves` over that of the second, at each `x`.
        warnings: Each `RingmarchWarning` about the fit.
        confidence: The level of the intervals and bands.
    """

    def __init__(self, outputs: Sequence[_core.JobOutput], options: Mapping[str, object]) -> None:
        self._outputs = list(outputs)
        self._options = dict(options)
        found = self.to_dict()
        self.confidence: float = found["confidence"]
        self.curves: tuple[FittedCurve, ...] = tuple(map(_curve_of, found["curves"]))
        crossings = [one | {"curves": tuple(one["curves"])} for one in found["crossings"]]
        self.crossings: pd.DataFrame = _frame(crossings, ("curves", *_PLACE))
        ratios = [row | {"curves": tuple(one["curves"])} for one in found["ratios"] for row in one["values"]]
        self.ratios: pd.DataFrame = _frame(ratios, ("curves", *_RATIOS))
        self.warnings: tuple[RingmarchWarning, ...] = tuple(
            RingmarchWarning(notice.words, notice.kind) for notice in self._fit.notices()
        )

    @cached_property
    def _fit(self) -> _core.Fit:
        return _core.fit(self._outputs, keywords_of("fit", _FitOptions, self._options))

    def to_dict(self) -> dict[str, Any]:
        """All of it, as `ringmarch fit --format json` prints it."""
        found: dict[str, Any] = json.loads(self._fit.json())
        return found

    def to_frame(self) -> pd.DataFrame:
        """The `values` of all the curves in one table, with the columns of `ringmarch fit --format csv`."""
        import pandas as pd

        frames = []
        for index, curve in enumerate(self.curves):
            shared = {"curve": index, "parameter": curve.x, **curve.fixed, "rings": curve.rings, "smooth": curve.smooth}
            frames.append(curve.values.assign(**shared)[[*shared, *_VALUES]])
        return pd.concat(frames, ignore_index=True)

    def advise(self, band: Number | None = None) -> pd.DataFrame:
        """Where more trials narrow the bands most for the work, as a table for the `points` of `run`.

        Its `attrs` have the `band`; the `work`, as a multiple of that so far; and `is_new_seed`. If that is true, run
        the table into a new store, and fit both. If not, run it into the store that was fitted.

        Args:
            band: The half-width to aim at, as a share of the mean, such as "0.1%"; by default half the present one.
        """
        from ringmarch import _frames

        columns, aim, work, is_new_seed = self._fit.advice(keywords_of("advise", _FitOptions, {"band": band}))
        table = _frames.table_of(columns)
        table.attrs.update(band=aim, work=work, is_new_seed=is_new_seed)
        return table

    def plot(self, *, ax: Axes | Sequence[Axes] | None = None, size: Size | None = None, **style: Any) -> list[Axes]:
        """Panels of the curves with their points and turns, the exponents, the residuals, and two curves' ratio.

        Args:
            ax: Where to draw the first panel, or the first few; by default a new figure has them all.
            size: Of that new figure, as for `Results.plot`.
            **style: For `Axes.plot`.
        """
        from ringmarch import _plots

        return _plots.plot_fit(self._fit.to_draw(), ax, size, style)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_fit"}

    def __repr__(self) -> str:
        lines = [f"ringmarch fit of {self._fit.title}, with {100 * self.confidence:.10g}% intervals"]
        for index, curve in enumerate(self.curves):
            lines.append(
                f"curve {index}{f' ({curve.name})' * bool(curve.name)}: {len(curve.points)} points from {curve.x} = "
                f"{curve.x_low:g} to {curve.x_high:g}, degree {curve.degree}, {'not ' * (not curve.smooth)}smooth"
            )
            lines += (f"  {turn['kind']} {_place_text(turn)}" for turn in curve.turns.to_dict("records"))
        lines += (f"curves {one['curves']} cross {_place_text(one)}" for one in self.crossings.to_dict("records"))
        return "\n".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])


def _place_text(place: Mapping[Any, Any]) -> str:
    return "at {:.5g} ({:.5g} to {:.5g})".format(*(place[name] for name in _PLACE))
