"""What all plots share: the figure and its size, the axes, the key, and the notes on what is left out."""

from __future__ import annotations

import math
import re
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Scale = Literal["auto", "linear", "log"]

# Okabe and Ito's, which survive colour blindness.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
_NAMED_SIZES = {"column": (3.4, 2.7), "page": (7.0, 4.2)}
_NARROWEST_PANEL = 2.3  # Inches.
_MOST_KEYS_INSIDE = 5


class NothingToPlotError(ValueError):
    """Every point was left out."""


@dataclass
class Axis:
    label: str
    is_log: bool = False
    is_whole: bool = False
    zero_place: float | None = None  # Where a 0 stands on a log scale of cells or colours.

    def place(self, values: Sequence[float]) -> Floats:
        return np.array([value or self.zero_place or 0 for value in values], dtype=np.float64)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def is_log(scale: Scale, by_default: bool) -> bool:
    return bool(by_default) if scale == "auto" else scale == "log"


def is_in_even_ratios(ascending: Sequence[float], least_ratio: float = 5) -> bool:
    """Whether these lie more evenly on a log scale than on a linear one."""
    if len(ascending) < 3 or ascending[0] <= 0 or ascending[-1] < least_ratio * ascending[0]:
        return False
    half = (len(ascending) - 1) // 2
    low, middle, high, rank = ascending[0], ascending[half], ascending[-1], half / (len(ascending) - 1)
    return abs(math.log(middle / low) / math.log(high / low) - rank) < abs((middle - low) / (high - low) - rank)


def axis_of_cells(label: str, ascending: Sequence[float], scale: Scale = "auto", *, is_whole: bool = False) -> Axis:
    """For a map or a colour bar, where cells of one size matter more than a plain axis does."""
    positive = [value for value in ascending if value > 0]
    has_zero = len(positive) < len(ascending)
    axis = Axis(label, bool(positive) and is_log(scale, is_in_even_ratios(positive, 20 if has_zero else 3)), is_whole)
    if axis.is_log and has_zero:
        step = positive[1] / positive[0] if len(positive) > 1 else 10
        # Far enough for a label of its own.
        axis.zero_place = positive[0] / max(step, (positive[-1] / positive[0]) ** 0.15)
    return axis


def cell_edges(axis: Axis, ascending: Sequence[float]) -> Floats:
    """Each cell reaches halfway to its neighbours, on the axis's own scale."""
    centres = np.log(axis.place(ascending)) if axis.is_log else axis.place(ascending)
    gaps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    edges = np.append(centres - np.insert(gaps, 0, gaps[0])[: len(centres)] / 2, centres[-1] + gaps[-1] / 2)
    return np.exp(edges) if axis.is_log else edges


def _set_ticks(drawn: Any, axis: Axis) -> None:
    low, high = sorted(drawn.get_view_interval())
    # Matplotlib labels only powers of ten, of which a short log axis has too few.
    if axis.is_log and high < 500 * low and low > 1e-5 and high < 1e7:
        drawn.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 120 * low else (1, 3)))
        drawn.set_major_formatter("{x:,.10g}")
        drawn.set_minor_formatter(ticker.NullFormatter())
    if high < 8 * low or not axis.is_log:
        least = 1 if axis.is_whole else 2
        drawn.set_major_locator(
            ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=axis.is_whole, min_n_ticks=least)
        )
        drawn.set_major_formatter(ticker.ScalarFormatter(useOffset=False, useMathText=True))
        drawn.set_minor_locator(ticker.NullLocator())
    if axis.zero_place:
        ticks = [tick for tick in drawn.get_majorticklocs() if axis.zero_place * (high / low) ** 0.1 < tick <= high]
        drawn.set_ticks([axis.zero_place, *ticks], ["0", *(f"{tick:g}" for tick in ticks)])
        drawn.set_minor_locator(ticker.NullLocator())


def wrapped(text: str, inches: float, font_size: float) -> str:
    letters = max(int(inches * 72 / (0.54 * font_size)), 8)
    # A setting such as "p = 0.1" stays on one line.
    lines = (textwrap.fill(line.replace(" = ", "\0=\0"), letters) for line in text.split("\n"))
    return "\n".join(lines).replace("\0", " ")


def as_text(words: str, inches: float, font_size: float) -> dict[str, Any]:
    """For `Text.set`. Nothing in a user's words is markup."""
    return {"text": wrapped(words, inches, font_size), "size": font_size, "parse_math": False, "usetex": False}


@dataclass
class Panel:
    """One plot in the making."""

    ax: Axes
    title: str | None = None  # In place of the plot's own.
    title_mark: str = ""  # Before the plot's own.
    x_scale: Scale = "auto"
    y_scale: Scale = "auto"
    style: dict[str, Any] = field(default_factory=dict)  # For the call that draws the data.
    may_grow: bool = False  # Whether the figure gets taller for a key under the plot.
    warn: Callable[[str], None] = warnings.warn
    captions: list[str] = field(default_factory=list)
    keys: dict[str, Artist] = field(default_factory=dict)  # Beside those of the labelled lines.
    has_colour_bar: bool = False
    has_room_for_key: bool = True
    is_strip: bool = False  # One of several on the x axis of the lowest.

    @property
    def font_size(self) -> float:
        return float(self.ax.xaxis.label.get_fontsize())

    @property
    def room(self) -> tuple[float, float]:
        """The inches of its cell of the figure."""
        box, grid = self.ax.figure.bbox, self.ax.get_gridspec()
        rows, columns = grid.get_geometry() if grid else (1, 1)
        return box.width / columns / self.ax.figure.dpi, box.height / rows / self.ax.figure.dpi

    def note(self, caption: str, warning: str | None = None) -> None:
        """What is not shown goes under the axis as well, since a picture travels without its warnings."""
        self.captions.append(caption)
        self.warn(warning or caption)

    def clip_bands(self, y: Floats, low: Floats) -> float:
        """Where bands that reach 0 end on a log axis; 0 if none does."""
        if not (clipped := int(np.sum(low <= 0))):
            return 0
        self.note(f"band clipped where it reaches 0, at {counted(clipped, 'point')}")
        return float(10 ** np.floor(np.log10(np.nanmin(np.where(low > 0, low, y)) / 2)))

    def add_colour_bar(self, shades: ScalarMappable, axis: Axis) -> None:
        self.has_colour_bar = True
        bar = self.ax.figure.colorbar(shades, ax=self.ax)
        bar.set_label(wrapped(axis.label, 0.75 * self.room[1], self.font_size), size=self.font_size)
        bar.ax.tick_params(which="both", labelsize=self.font_size)
        _set_ticks(bar.ax.yaxis, axis)

    def set_scales(self, x: Axis, y: Axis) -> None:
        self.ax.set(**{f"{side}scale": "log" for side, axis in (("x", x), ("y", y)) if axis.is_log})

    def finish(self, title: str, x: Axis, y: Axis) -> None:
        ax, size = self.ax, self.font_size
        width, height = self.room
        # The labels of the y axis and a colour bar take their part.
        across = width - 0.35 - 0.55 * self.has_colour_bar
        ax.title.set(**as_text(self.title_mark + title if self.title is None else self.title, across, size))
        ax.set_xlabel(wrapped("\n".join([x.label, *(f"({one})" for one in self.captions)]), across, size))
        ax.set_ylabel(wrapped(y.label, max(height - 0.5, 1), size))
        _set_ticks(ax.xaxis, x)
        _set_ticks(ax.yaxis, y)
        keys = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True)) | self.keys
        if keys:
            self._add_key(keys)

    def _add_key(self, keys: dict[str, Artist]) -> None:
        size, width = self.font_size, self.room[0]
        inches = (0.54 * np.array([len(name) for name in keys]) + 3.6) * size / 72
        place: dict[str, Any] = {"loc": "best", "edgecolor": "none"}
        is_large = len(keys) > _MOST_KEYS_INSIDE or inches.max() > 0.62 * width or not self.has_room_for_key
        if is_large and self.ax.figure.get_constrained_layout():
            # The key fills column after column.
            widths = {
                rows: np.maximum.reduceat(inches, range(0, len(keys), rows)).sum() for rows in range(1, len(keys))
            }
            rows = next((rows for rows, needed in widths.items() if needed < width - 0.3), len(keys))
            below = 3.2 + 1.2 * self.ax.get_xlabel().count("\n")
            place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": below, "frameon": False}
            place["ncols"] = math.ceil(len(keys) / rows)
            if self.may_grow and isinstance(whole := self.ax.figure, Figure):
                whole.set_figheight(whole.get_figheight() + (1.5 * rows + 0.5) * size / 72)
        self.ax.legend(
            keys.values(),
            keys,
            fontsize=size,
            handlelength=2.2,
            handletextpad=0.5,
            columnspacing=0.8,
            labelspacing=0.3,
            **place,
        )


def _inches_of(size: str) -> tuple[float, float]:
    word = size.strip().lower()
    if word in _NAMED_SIZES:
        return _NAMED_SIZES[word]
    parts = re.fullmatch(r"(\d*\.?\d+)\s*(in|cm|mm)?\s*x\s*(\d*\.?\d+)\s*(in|cm|mm)", word)
    if not parts or parts[2] not in (None, parts[4]):
        raise ValueError(
            f"`size` {size}: must be column, page, or a width and a height with their unit: 9x6cm, 86x65mm or 3.4x2.6in"
        )
    width, height = (float(parts[side]) / {"in": 1, "cm": 2.54, "mm": 25.4}[parts[4]] for side in (1, 3))
    if min(width, height) < 1.5 or max(width, height) > 60:
        raise ValueError(f"`size` {size}: each side must be from 1.5 to 60 inches, which is 3.9 to 152 cm")
    return width, height


def figure(
    count: int = 1,
    *,
    size: str | None = None,
    title: str | None = None,
    columns: int | None = None,
    inches: tuple[float, float] = (6.4, 4.2),
    least_height: float = 1.2,
    make: Callable[..., Figure] = Figure,
    **settings: Any,
) -> tuple[Figure, list[Panel]]:
    """A grid of panels, which get the `settings`. With a `size` it is for print, and has fonts of that true size."""
    columns = columns or math.ceil(math.sqrt(count))
    width, height = _inches_of(size) if size else inches if count == 1 else (4.3 * columns, 3.4)
    columns = max(min(columns, int(width / _NARROWEST_PANEL)), 1)
    rows = math.ceil(count / columns)
    may_grow = not size or size.strip().lower() in _NAMED_SIZES
    if may_grow:
        height = rows * (2.7 if size and columns > 1 else height)
    if height / rows < least_height:
        raise ValueError(f"`size` {size}: has no room for {count} panels; give a taller one, or column or page")
    font_size = 8 if width / columns < 4 else 9.5
    whole = make(figsize=(width, height), layout="constrained")
    whole.set_label("for print" if size else "")
    panels = [Panel(whole.add_subplot(rows, columns, 1 + at), may_grow=may_grow, **settings) for at in range(count)]
    for ax in whole.axes:
        ax.set_prop_cycle(color=COLOURS)
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_axisbelow(True)
        ax.grid(color="#e4e4e4", linewidth=0.6)
        ax.tick_params(which="both", labelsize=font_size)
        for drawn in (ax.xaxis, ax.yaxis):
            drawn.label.set_fontsize(font_size)
            drawn.offsetText.set_fontsize(font_size)
    if count == 1:
        panels[0].title = title
    elif title:
        whole.suptitle("").set(**as_text(title, width, font_size + 1))
    return whole, panels


def save(picture: Any, file: Path | IO[bytes], ending: str | None = None) -> None:
    """A figure as PNG, SVG or PDF, with its text kept as text; or the frames of `rings` as a GIF."""
    if isinstance(picture, list):
        picture[0].save(file, "GIF", save_all=True, append_images=picture[1:], loop=0, optimize=True)
        return
    dots = min(600, 6000 / max(picture.get_size_inches())) if picture.get_label() else 180
    with mpl.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "savefig.bbox": "standard"}):
        picture.savefig(file, format=ending, dpi=dots)
