"""The frame of a plot in Matplotlib: its figure, its scales and ticks, and the place of its legend."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib import axis as mpl_axis
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend

from ringmarch import _core
from ringmarch._charts import Axis
from ringmarch._values import number_text, refuse_type

if TYPE_CHECKING:
    from ringmarch._options import Size

# Okabe and Ito's, as the command has them.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
_NARROWEST_PANEL = 2.3  # Inches.


def _size_text(size: object) -> str:
    if isinstance(size, (tuple, list)) and len(size) == 2:
        return "x".join(number_text("each side of size", side) for side in size) + "in"
    if not isinstance(size, str):
        refuse_type("size", size, '"column", "page", text such as "9x6cm", or a pair in inches')
    return size


def may_grow(ax: object, size: Size | None) -> bool:
    """Whether the height of the figure for these is ours to choose."""
    return ax is None and (size is None or _core.figure_size(_size_text(size))[2])


def _given_panels(ax: object, size: Size | None) -> list[Axes]:
    panels = list(np.ravel(np.array(ax, dtype=object)))
    if not panels or not all(isinstance(one, Axes) for one in panels):
        raise TypeError(f"ax must be Matplotlib's Axes, not {type(ax).__name__}")
    if size is not None:
        raise ValueError("size: is for a new figure, and `ax` has its own")
    return panels


@contextmanager
def panels_for(count: int, ax: object, size: Size | None) -> Iterator[list[Axes]]:
    """Those that were given, or a new grid. With a size, all that is drawn within gets the fonts for it."""
    if ax is not None:
        yield _given_panels(ax, size)
        return
    import matplotlib.pyplot as plt

    columns = 2 if count == 4 else count
    if size is None:
        inches = None if count == 1 else (4.3 * columns, 3.4 * count / columns)
        figure = plt.subplots(count // columns, columns, figsize=inches, layout="constrained")[0]
        yield list(figure.axes)
        return
    width, height, grows = _core.figure_size(_size_text(size))
    columns = columns if width / columns >= _NARROWEST_PANEL else 1
    if grows:
        height = count // columns * (height if columns == 1 else 2.7)
    points = _core.font_points(width / columns)
    fonts = ("font.size", "axes.labelsize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize")
    settings: dict[Any, float] = {**dict.fromkeys(fonts, points), "lines.linewidth": 1.1, "lines.markersize": 4.5}
    with mpl.rc_context(settings):
        figure = plt.subplots(count // columns, columns, figsize=(width, height), dpi=300, layout="constrained")[0]
        for panel in figure.axes:
            panel.set_prop_cycle(color=_COLOURS)
        yield list(figure.axes)
        # Ticks are made as the figure is drawn, which may be after these settings have ended.
        for part in figure.axes:
            part.tick_params(which="both", labelsize=points)


def _as_math(label: str) -> str:
    """Not every font has raised digits."""
    parts = re.fullmatch(r"(?:([\d.]+)\u00d7)?10([^\x00-\x7f]+)", label)
    if parts is None:
        return label
    factor = rf"{parts[1]}\times" if parts[1] else ""
    exponent = unicodedata.normalize("NFKC", parts[2]).replace("\u2212", "-")
    return rf"$\mathdefault{{{factor}10^{{{exponent}}}}}$"


class _LogTicks(ticker.Locator):
    """The command's, for whatever the limits and the size of the axis are when it is drawn."""

    def __init__(self, axis: Axis) -> None:
        self._zero = [] if axis["zero_place"] is None else [(axis["zero_place"], "0")]
        self._least = axis["values"][1] if self._zero else 0.0
        self._labels: dict[float, str] = {}

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        is_level = isinstance(axis, mpl_axis.XAxis)
        # Matplotlib counts the labels that fit, at three or two heights of the font each.
        room = axis.get_tick_space() * (3 if is_level else 2)
        self._labels = dict(self._zero + _core.log_ticks(max(low, self._least), high, room, is_level))
        return list(self._labels)

    def label_of(self, value: float, _position: int | None) -> str:
        return _as_math(self._labels.get(value, f"{value:.4g}"))

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return (v0, v1) if 0 < v0 < v1 else ticker.LogLocator().nonsingular(v0, v1)


def set_ticks(drawn: mpl_axis.Axis, axis: Axis) -> None:
    if drawn.get_scale() == "log" and axis["is_log"]:
        ticks = _LogTicks(axis)
        drawn.set_major_locator(ticks)
        drawn.set_major_formatter(ticker.FuncFormatter(ticks.label_of))
        drawn.set_minor_formatter(ticker.NullFormatter())
        if axis["zero_place"] is not None:
            drawn.set_minor_locator(ticker.NullLocator())
    elif drawn.get_scale() == "linear" and axis["is_whole"]:
        drawn.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))


def set_scale(ax: Axes, side: str, axis: Axis) -> None:
    if axis["is_log"] and axis["values"][:1] == [0]:
        getattr(ax, f"set_{side}scale")("symlog", linthresh=axis["values"][1])
    elif axis["is_log"]:
        getattr(ax, f"set_{side}scale")("log")
    set_ticks(getattr(ax, f"{side}axis"), axis)


def wrapped(ax: Axes, text: str, share: float, *, upright: bool = False) -> str:
    """In lines that take at most that share of the axes' cell of the figure."""
    figure, grid = ax.figure.bbox, ax.get_gridspec()
    rows, columns = (1, 1) if grid is None else grid.get_geometry()
    room = (
        share
        * (figure.height / rows if upright else figure.width / columns)
        * 72
        / ax.figure.dpi
        / mpl.rcParams["font.size"]
    )
    return "\n".join(_core.wrapped(text, room))


def _covers_data(ax: Axes, legend: Legend) -> bool:
    box = legend.get_window_extent()
    for line in ax.lines:
        path = line.get_transform().transform_path(line.get_path())
        if box.count_contains(path.vertices) or (line.get_linestyle() != "None" and path.intersects_bbox(box, False)):
            return True
    shapes = [path for band in ax.collections for path in band.get_paths()] + [bars.get_path() for bars in ax.patches]
    return any(ax.transData.transform_path(path).intersects_bbox(box, filled=False) for path in shapes)


def add_legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[str], *, is_for_print: bool, grows: bool) -> None:
    """Inside if it covers nothing there, and else under the axis, if the figure can make room."""
    style: dict[str, Any] = {"fontsize": "medium" if is_for_print else "small", "handlelength": 2.6, "frameon": False}
    legend = ax.legend(handles, labels, loc="best", **style)
    figure: Any = ax.figure
    if not hasattr(figure, "get_layout_engine") or figure.get_layout_engine() is None:
        legend.set_frame_on(True)
        return
    figure.draw_without_rendering()
    box = legend.get_window_extent()
    if ax.bbox.contains(box.x0, box.y0) and box.height < ax.bbox.height and not _covers_data(ax, legend):
        return
    font_height = legend.prop.get_size_in_points() * figure.dpi / 72
    below = (ax.bbox.y0 - ax.xaxis.label.get_window_extent().y0) / font_height
    most_columns = max(1, int(ax.get_tightbbox(bbox_extra_artists=[]).width / box.width))  # type: ignore[union-attr]
    rows = -(-len(labels) // most_columns)
    legend = ax.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=below,
        ncols=-(-len(labels) // rows),
        columnspacing=0.8,
        **style,
    )
    if grows:
        figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)
