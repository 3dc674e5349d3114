from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ringmarch import _core
from ringmarch._fit import Fit
from ringmarch._values import refuse_type
from ringmarch._warnings import RingmarchWarning, warn

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from ringmarch._keywords import Design
    from ringmarch._options import Number, Size, Sweep


@dataclass(frozen=True, eq=False)
class PerTrial:
    """Arrays with an entry for each trial, point by point and then ascending.

    Attributes:
        point: As in the `point` column of the summary.
        trial: The index that `Trial` takes.
        outcome: "finished", "never" or "censored".
        steps: T if the trial finished, and otherwise the steps that it took.
        clockwise: Whether it finished with every locust clockwise.
        locusts: How many it had. This and the next two are `None` unless `per_trial_fields` names them.
        heading: Of its locusts at the end: "clockwise", "counterclockwise" or "mixed".
        seed: The run's.
    """

    point: NDArray[np.int64]
    trial: NDArray[np.int64]
    outcome: NDArray[np.object_]
    steps: NDArray[np.int64]
    clockwise: NDArray[np.bool_]
    locusts: NDArray[np.int64] | None = None
    heading: NDArray[np.object_] | None = None
    seed: NDArray[np.uint64] | None = None

    def __len__(self) -> int:
        return len(self.trial)

    def to_frame(self) -> pd.DataFrame:
        """A column for each array. The seed is text, as in `Results.to_frame`."""
        import pandas as pd

        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        frame = pd.DataFrame({name: array for name, array in arrays.items() if array is not None})
        return frame if self.seed is None else frame.astype({"seed": "string"})


class Results:
    """What `run`, `load` and `merge` give. Read the `warnings` before you quote a mean.

    Attributes:
        warnings: Each `RingmarchWarning` about these results, whatever the filters of `warnings` let through.
        seeds: Of all the points, ascending.
        confidence: The level of the intervals.
        backend: "cuda", "cpu" or "reference"; "mixed" after merging different ones.
        hardware: What ran the trials of this call, and why if that was no GPU. Empty if none were run.
        seconds: Of this run, or of all the runs that made a store.
        cancelled: Whether the run was cut short.
        at: The steps, if these are stored results of `observe`; otherwise empty.
    """

    def __init__(self, output: _core.JobOutput, text_format: str, design: Design | None = None) -> None:
        self._output = output
        self._is_table = output.is_table
        self._design = design
        self._format = text_format
        self.warnings: tuple[RingmarchWarning, ...] = tuple(
            RingmarchWarning(notice.words, notice.kind, tuple(map(output.number, notice.points)))
            for notice in output.notices
        )
        self.seeds: tuple[int, ...] = tuple(output.seeds)
        self.confidence: float = output.confidence
        self.backend: str = output.backend
        self.hardware: str = output.hardware
        self.seconds: float = output.seconds
        self.cancelled: bool = output.cancelled
        self.at: tuple[int, ...] = tuple(output.at)

    @property
    def seed(self) -> int | None:
        """The one that gives these results again; `None` if they pool several."""
        return self.seeds[0] if len(self.seeds) == 1 else None

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The columns of `summary.csv`: a row for each point, or of observations for each point, step and curve.

        After a run with `points`, it follows the rows of that table, repeats included, and has its index and labels.
        """
        from ringmarch import _frames

        return (_frames.readings_of if self.at else _frames.summary_of)(self._output, self._design)

    @cached_property
    def histograms(self) -> pd.DataFrame:
        """The columns of `histograms.csv`: how many finished trials had each T. Empty for observations."""
        from ringmarch import _frames

        return _frames.histograms_of(self._output)

    @cached_property
    def per_trial(self) -> PerTrial | None:
        """Each trial's result, if `run` was given `per_trial=True`."""
        if (columns := self._output.trial_columns()) is None:
            return None
        import numpy as np

        for name, words in (("outcome", _core.OUTCOMES), ("heading", _core.HEADINGS)):
            if name in columns:
                columns[name] = np.array(words, dtype=object)[columns[name]]
        columns["clockwise"] = columns["clockwise"].view(np.bool_)
        return PerTrial(**columns)

    def to_frame(self) -> pd.DataFrame:
        """The `summary` with only plain, typed columns, which Parquet, SQLite and Polars take as they are.

        Seeds are text, since SQLite has no integer that holds every one.
        """
        from ringmarch import _frames

        return _frames.plain_frame(self.summary)

    def to_xarray(self) -> xr.Dataset:
        """The `summary` as a Dataset, which saves as netCDF. It needs xarray.

        Its dimensions are the swept parameters; or `point`, for a table and for any points that are no whole grid.
        Observations add `t` and `observable`, and for the variables `occupancy_mean` and so on, `t` and `track`.
        """
        from ringmarch import _frames

        attributes: dict[str, object] = {"warnings": "\n".join(map(str, self.warnings))}
        return _frames.dataset_of(self.summary, self._is_table, attributes)

    def fit(
        self,
        *others: Results,
        x: str | None = None,
        at: Sweep | None = None,
        where: str | Mapping[str, Sweep] | None = None,
        confidence: Number | None = None,
    ) -> Fit:
        """One smooth curve through the means for each setting of the other parameters, as `ringmarch fit` gives it.

        It has values, slopes and exponents at any x of the sweep, turning points, ratios and crossings. It runs
        no trials.

        Args:
            *others: More results, whose points join these.
            x: The swept parameter, such as "p"; by default the one with the most values.
            at: Where to give values and ratios; by default at the swept values.
            where: Only some points, as for `load`.
            confidence: By default that of these results.
        """
        for other in others:
            if not isinstance(other, Results):
                refuse_type("each of the other results", other, "a Results, such as `load` gives")
        options = {"x": x, "at": at, "where": where, "confidence": confidence}
        fit = Fit([one._output for one in (self, *others)], options)
        for warning in fit.warnings:
            warn(warning)
        return fit

    @cached_property
    def _text(self) -> str | None:
        if self._format == "table":
            return None
        return self._output.csv() if self._format == "csv" else self._output.json()

    def __getstate__(self) -> dict[str, object]:
        made = {name: getattr(self, name) for name in ("summary", "per_trial", "histograms", "_text")}
        return vars(self) | made | {"_design": None}

    def __str__(self) -> str:
        return repr(self) if self._text is None else self._text

    def __repr__(self) -> str:
        from ringmarch import _frames

        return _frames.results_text(self._heading(), self.summary, self.warnings)

    def _repr_html_(self) -> str:
        from ringmarch import _frames

        return _frames.results_html(self._heading(), self.summary, self.warnings)

    def plot(
        self, x: str | None = None, *, ax: Axes | None = None, size: Size | None = None, fit: bool = False, **style: Any
    ) -> Axes:
        """The mean of T with its interval against one parameter, with a line for each setting of the others.

        Points with unfinished trials are ringed, and a lower limit is an arrow. For observations, it is `plot_curves`
        of the order.

        Args:
            x: A parameter's column or keyword, such as "p"; by default the one with the most values.
            ax: Where to draw; by default a new figure.
            size: Of that new figure, for print: "column", "page", text such as "9x6cm", or a pair in inches. It brings
                fonts for that size.
            fit: Draw `Fit.plot` instead, and return the axes of its first panel.
            **style: For `Axes.plot`.
        """
        from ringmarch import _plots

        if fit:
            return self.fit(x=x).plot(ax=ax, size=size, **style)[0]
        if self.at:
            return plot_curves(self.summary, x=x or "t", ax=ax, size=size, **style)
        return _plots.plot("mean", self._times().means_to_draw(), ax, size, style, x=x)

    def plot_heatmap(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        ax: Axes | None = None,
        size: Size | None = None,
        **style: Any,
    ) -> Axes:
        """The mean of T over two parameters, by default those with the most values.

        Points with unfinished trials are ringed, and left out if they have no mean. `ax` and `size` are as for `plot`,
        and `style` is for `Axes.pcolormesh`.
        """
        from ringmarch import _plots

        return _plots.plot("heatmap", self._times().means_to_draw(), ax, size, style, x=x, y=y)

    def plot_histogram(
        self, point: int | None = None, *, ax: Axes | None = None, size: Size | None = None, **style: Any
    ) -> Axes:
        """The law of T, as a share of all trials, up to the 99.8% quantile of those that finished.

        Args:
            point: A value of the `point` column; by default each point.
            ax, size: As for `plot`.
            **style: For `Axes.stairs`.
        """
        from ringmarch import _plots

        return _plots.plot("histogram", self._laws(point), ax, size, style)

    def plot_survival(
        self, point: int | None = None, *, ax: Axes | None = None, size: Size | None = None, **style: Any
    ) -> Axes:
        """The share of all trials that have not finished by each step, with its interval, on a log axis.

        `never` shows as a floor. The arguments are those of `plot_histogram`, with `style` for `Axes.plot`.
        """
        from ringmarch import _plots

        return _plots.plot("survival", self._laws(point), ax, size, style)

    def _heading(self) -> str:
        seeds = f"seed {self.seed}" if self.seed is not None else f"{len(self.seeds)} seeds"
        return (
            f"ringmarch {_core.VERSION}, stream {_core.STREAM_VERSION}, {seeds}, {self.hardware or self.backend}, "
            f"{self.seconds:.3g} s, {100 * self.confidence:.10g}% intervals" + (", cut short" if self.cancelled else "")
        )

    def _times(self) -> _core.JobOutput:
        if self.at:
            raise ValueError("observations have no times to consensus; draw them with plot_curves(results.summary)")
        for warning in self.warnings:
            if warning.kind == "mixed_goals":
                warn(warning)
        return self._output

    def _laws(self, point: int | None) -> str:
        output = self._times()
        if point is None and output.size > _core.MOST_LAWS:
            raise ValueError(f"point: there are {output.size}, too many for one plot; pick one by its `point` column")
        if point is not None and point not in self.summary["point"].tolist():
            raise ValueError(f"point={point!r}: is not in the `point` column of the summary")
        return output.laws_to_draw(None if point is None else int(point))


class SaveError(OSError):
    """The store or the list of trials could not be written, as on a full disk. A store keeps its last whole save.

    Attributes:
        results: All that was done.
    """

    results: Results


def _checked(readings: pd.DataFrame) -> pd.DataFrame:
    """What `Results` has as methods are functions for the DataFrame that `observe` gives."""
    import pandas as pd

    if not isinstance(readings, pd.DataFrame) or "observable" not in readings:
        raise TypeError("readings must be the DataFrame of `observe`, or the `summary` of its store")
    return readings


def plot_curves(
    readings: pd.DataFrame,
    observable: str = "order",
    *,
    x: str = "t",
    at: Sweep | None = None,
    ax: Axes | None = None,
    size: Size | None = None,
    **style: Any,
) -> Axes:
    """An observable with its interval, against t or a parameter. For "occupancy", each track has a curve of its own.

    Args:
        readings: What `observe` gave, or some of its rows.
        observable: A value of the `observable` column.
        x: "t", or a parameter such as "density".
        at: The steps to draw; by default all against t, and the last against a parameter.
        ax, size: As for `Results.plot`.
        **style: For `Axes.plot`.
    """
    from ringmarch import _plots

    return _plots.plot_curves(_checked(readings), observable, x, at, ax, size, style)


def to_frame(readings: pd.DataFrame) -> pd.DataFrame:
    """`Results.to_frame`, for what `observe` gave or some of its rows."""
    from ringmarch import _frames

    return _frames.plain_frame(_checked(readings))


def to_xarray(readings: pd.DataFrame) -> xr.Dataset:
    """`Results.to_xarray`, for what `observe` gave or some of its rows."""
    from ringmarch import _frames

    return _frames.dataset_of(_checked(readings), readings.attrs.get(_frames.IS_TABLE, False), {})
