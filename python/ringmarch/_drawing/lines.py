"""Lines with their bands. A reader tells them apart by name if they are few, and else by a scale of colours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .frame import Floats, Panel, axis_of_cells
from .points import Labels, Point, Points

# So that lines differ in grey too.
DASHES: list[Any] = ["-", (0, (4, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (9, 2)), (0, (4, 1.5, 1, 1.5, 1, 1.5))]
DOTS = "os^Dvx"
_LONGEST_KEY = 12  # The last resort, for lines that differ in no one number.
_MOST_SHADED_STYLES = 4  # The dashes that a reader can still follow among many colours.
_MOST_SINGLE_LINES = 30  # More go into one collection, which is far quicker.


class Look(NamedTuple):
    label: str = ""
    style: int = 0  # Which dashes and dots.
    colour: Any = None  # By default the next of the axes.

    def keywords(self, panel: Panel, kind: type[Artist] = Line2D, **more: Any) -> dict[str, Any]:
        """The caller's style comes last, under whichever of its names."""
        own = {"label": self.label, "linestyle": DASHES[self.style % len(DASHES)], "linewidth": panel.font_size / 7}
        colour = {} if self.colour is None else {"color": self.colour}
        return own | colour | more | mpl.cbook.normalize_kwargs(panel.style, kind)


class Line(NamedTuple):
    x: Floats
    y: Floats
    low: Floats
    high: Floats


def looks_of(points: Points, owners: Sequence[Point], labels: Labels) -> list[Look]:
    """For lines in ascending order, each with one of its points."""
    panel = points.panel
    numbers = [one for one in labels.varying if one in points.parameters]
    finite = [one for one in numbers if not {None, math.inf} & {owner[one] for owner in owners}]
    field = max(finite, key=lambda one: len(points.values(one, owners)), default="")
    values = points.values(field, owners) if field else []
    if len(owners) <= len(DASHES) or len(values) < 3 or {"color", "c"} & set(panel.style):
        if not (are_named := len(owners) <= _LONGEST_KEY):
            many = f"{len(owners)} lines are too many to name"
            panel.note(many, f"{many}; pick some with `where`")
        return [Look(labels.of(owner) * are_named, style) for style, owner in enumerate(owners)]

    rest = [one for one in labels.varying if one != field]
    names = [labels.of(owner, rest) for owner in owners]
    styles = {name: style for style, name in enumerate(dict.fromkeys(names))}
    if len(styles) > _MOST_SHADED_STYLES:
        panel.captions.append(f"also varied, and not shown: {', '.join(rest)}")
        styles = {}
    elif len(styles) > 1:
        panel.keys |= {name: Line2D([], [], color="black", linestyle=DASHES[style]) for name, style in styles.items()}
    axis = axis_of_cells(points.parameters[field].label, values, is_whole=points.parameters[field].is_whole)
    # Viridis, whose last yellow is too pale for a line.
    palette = ListedColormap(mpl.colormaps["viridis"](np.linspace(0, 0.9, 256)))
    shades = ScalarMappable((LogNorm if axis.is_log else Normalize)(*axis.place(values)[[0, -1]]), palette)
    panel.add_colour_bar(shades, axis)
    colours = shades.to_rgba(axis.place([owner[field] for owner in owners]))
    return [Look("", styles.get(name, 0), tuple(colour)) for name, colour in zip(names, colours, strict=True)]


def add_band(panel: Panel, line: Line, colour: Any, lines: int, label: str) -> None:
    """A lone point gets a bar, since a band would have no width."""
    if len(line.x) == 1:
        panel.ax.vlines(line.x, line.low, line.high, color=colour, linewidth=0.8)
    else:
        # Many bands lie over each other, and would hide the lines.
        ink = 0.25 if lines <= len(DASHES) else 0.09
        panel.ax.fill_between(line.x, line.low, line.high, color=colour, alpha=ink, linewidth=0)
    # Last in the key, however many lines follow.
    panel.keys.pop(label, None)
    panel.keys[label] = Line2D([], [], color="0.6") if len(line.x) == 1 else Patch(color="0.8")


def draw_lines(panel: Panel, lines: Sequence[Line], looks: Sequence[Look], band_label: str) -> list[Any]:
    """Returns their colours."""
    if len(lines) > _MOST_SINGLE_LINES and looks[0].colour is not None and not panel.style:
        return _draw_crowd(panel, lines, looks, band_label)
    colours = []
    for line, look in zip(lines, looks, strict=True):
        has_dots = np.isfinite(line.y).sum() == 1 or max(len(line.x), len(lines)) <= _LONGEST_KEY
        dots: dict[str, Any] = {
            "marker": DOTS[look.style % len(DOTS)] * int(has_dots),
            "markersize": 0.38 * panel.font_size,
        }
        colours.append(panel.ax.plot(line.x, line.y, **look.keywords(panel, **dots))[0].get_color())
        add_band(panel, line, colours[-1], len(lines), band_label)
    return colours


def _draw_crowd(panel: Panel, lines: Sequence[Line], looks: Sequence[Look], band_label: str) -> list[Any]:
    colours = [look.colour for look in looks]
    outlines = [np.array([[*x, *x[::-1]], [*low, *high[::-1]]]).T for x, _, low, high in lines]
    bands = [outline[np.isfinite(outline[:, 1])] for outline in outlines]
    panel.ax.add_collection(PolyCollection(bands, facecolors=colours, alpha=0.09, linewidths=0))
    dashes = [DASHES[look.style] for look in looks] if any(look.style for look in looks) else "-"
    paths = [np.transpose(line[:2]) for line in lines]
    panel.ax.add_collection(LineCollection(paths, colors=colours, linestyles=dashes, linewidths=1))
    if lone := [at for at, line in enumerate(lines) if len(line.x) == 1]:
        x, y, low, high = np.hstack([lines[at] for at in lone])
        panel.ax.vlines(x, low, high, colors=[colours[at] for at in lone], linewidth=0.8)
        panel.ax.scatter(x, y, 9, [colours[at] for at in lone])
    panel.ax.autoscale_view()
    panel.keys[band_label] = Patch(color="0.8")
    return colours


def grouped(items: Sequence[Point], labels: Labels, place: str) -> list[list[Point]]:
    """The points of each line, all in ascending order."""
    lines: dict[tuple[Any, ...], list[Point]] = {}
    for point in sorted(items, key=lambda point: point[place]):
        lines.setdefault(labels.setting(point), []).append(point)
    return [lines[setting] for setting in sorted(lines)]


def column(points: Sequence[Point], field: str) -> Floats:
    return np.array([point.get(field) for point in points], dtype=np.float64)
