"""One trial: its tracks against time, and its rings in motion."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from numpy.typing import ArrayLike
from PIL import Image

from .frame import Axis, Floats, Panel, as_text
from .points import Data

_CLOCKWISE, _COUNTERCLOCKWISE, _DEADLOCK, _INK, _FAINT = "#0072B2", "#E69F00", "#D55E00", "#222222", "#5F5F5F"

# Shapes in a cell, with x along the track and y outwards.
_TRIANGLE = np.array([(0.5, 0), (-0.4, 0.4), (-0.4, -0.4), (0.5, 0)])
_CHEVRON = np.array([(-0.45, 0), (-0.05, 0.4), (0.45, 0.4), (0.05, 0), (0.45, -0.4), (-0.05, -0.4), (-0.45, 0)])
_CROSS = np.array([(-0.2, -0.2), (0.2, 0.2), (0, 0), (-0.2, 0.2), (0.2, -0.2)])
_DIAMOND = np.array([(0.15, 0), (0, 0.15), (-0.15, 0), (0, -0.15), (0.15, 0)])
_CIRCLE = 0.66 * np.transpose([turn(np.linspace(0, 2 * np.pi, 17)) for turn in (np.cos, np.sin)])


def space_time(panel: Panel, data: Data) -> None:
    """The tracks side by side, with time running down."""
    n, k, first, arenas = data["n"], data["k"], data["from"], data["arenas"]
    symbols = np.frombuffer("/".join([*arenas, ""]).encode(), np.uint8).reshape(len(arenas), k, n + 1)[..., :n]
    shades = np.searchsorted(np.frombuffer(b".<>", np.uint8), symbols).astype(np.uint8)
    pitch = n + 1 + n // 20
    cells = np.pad(shades, ((0, 0), (0, 0), (0, pitch - n)), constant_values=3).reshape(len(arenas), -1)
    colours = ListedColormap(["white", _COUNTERCLOCKWISE, _CLOCKWISE, "#cccccc"])
    edges = (-0.5, pitch * (k - 1) + n - 0.5, first + len(arenas) - 0.5, first - 0.5)
    panel.ax.imshow(
        cells[:, : n - pitch], colours, vmin=0, vmax=3, aspect="auto", extent=edges, interpolation_stage="rgba"
    )
    panel.ax.grid(False)
    panel.keys = {"clockwise": Patch(color=_CLOCKWISE), "counterclockwise": Patch(color=_COUNTERCLOCKWISE)}
    panel.has_room_for_key = False
    x = Axis("Track (within each, x runs left to right)" if k > 1 else "Position x", is_whole=True)
    panel.finish(data["title"], x, Axis("Step", is_whole=True))
    if k > 1:
        tracks = range(0, k, 1 + (k - 1) // 15)
        panel.ax.set_xticks([track * pitch + (n - 1) / 2 for track in tracks], [str(track) for track in tracks])


class _Rings:
    """Places on the rings, whose outer radius is 1. Track 0 is innermost, and x runs clockwise from the top."""

    def __init__(self, length: int, tracks: int) -> None:
        self._length, self._tracks, self._pitch = length, tracks, min(0.7 / tracks, 0.16)

    def _polar(self, track: ArrayLike, x: ArrayLike) -> tuple[Floats, Floats]:
        radius = 1 - (self._tracks - 0.5 - np.asarray(track, np.float64)) * self._pitch
        return radius, 2 * np.pi * np.asarray(x, np.float64) / self._length

    def at(self, track: ArrayLike, x: ArrayLike) -> Floats:
        radius, angle = self._polar(track, x)
        return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)

    def shapes(self, shape: Floats, cells: ArrayLike) -> list[Floats]:
        """One for each (track, x), turned to face along its track."""
        track, x = np.reshape(cells, (-1, 2)).T
        radius, angle = self._polar(track, x)
        size = np.maximum(0.85 * np.minimum(self._pitch, 2 * np.pi * radius / self._length), 0.006)
        turns = size * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        return list(self.at(track, x)[:, None] + shape @ turns.transpose(2, 0, 1))

    def band(self, arc: Sequence[int], thickness: float) -> Floats:
        """On a track, from one cell clockwise to another."""
        track, first, last, *_ = arc
        last += self._length * (last < first)
        x = np.linspace(first - 0.45, last + 0.45, 3 + int(90 * (last - first) / self._length))
        outline = np.concatenate([self.at(track + thickness / 2, x), self.at(track - thickness / 2, x[::-1])])
        return np.concatenate([outline, outline[:1]])


def _marks_of(frame: Data, film: Data, rings: _Rings) -> dict[str, list[Floats]]:
    cells = np.array([list(track) for track in frame["cells"].split("/")])
    segments = frame["segments"] if film["segments"] else []
    marks = {
        "clockwise segment": [rings.band(arc, 0.92) for arc in segments if arc[3] > 0],
        "counterclockwise segment": [rings.band(arc, 0.92) for arc in segments if arc[3] < 0],
        "conflict": [rings.band((track, x, x + 1), 0.8) for track, x in frame["conflicts"]],
        "deadlock": [rings.band(arc, 0.84) for arc in frame["deadlocks"] if film["deadlocks"]],
        "reversal": rings.shapes(_CIRCLE, frame["reversals"]),
        "clockwise": rings.shapes(_TRIANGLE, np.argwhere(cells == "R")),
        "counterclockwise": rings.shapes(_CHEVRON, np.argwhere(cells == "L")),
    }
    for name, shape, is_erratic in (("rational switch", _DIAMOND, False), ("erratic switch", _CROSS, True)):
        moves = [move for move in frame["switches"] if move[3] == is_erratic]
        paths = [rings.at([track, to_track], [x, x]) for track, x, to_track, _ in moves]
        marks[name] = paths + rings.shapes(shape, [move[:2] for move in moves])
    return marks


def _add_layers(ax: Axes, film: Data) -> dict[str, Any]:
    """A collection for each kind of mark, from the bottom up, and the key to them."""
    fills = {"clockwise segment": "#B3D2E4", "counterclockwise segment": "#F3DDB0", "conflict": "#DFABC8"}
    strokes = {"deadlock": _DEADLOCK, "rational switch": "#009E73", "erratic switch": _INK, "reversal": _INK}
    locusts = {"clockwise": _CLOCKWISE, "counterclockwise": _COUNTERCLOCKWISE}
    layers: dict[str, Collection] = {
        name: LineCollection([], colors=colour) if name in strokes else PolyCollection([], facecolors=colour)
        for name, colour in (fills | strokes | locusts).items()
    }
    keys: dict[str, Any] = {
        "clockwise": Line2D([], [], ls="", marker=Path(_TRIANGLE), ms=14, mew=0, color=_CLOCKWISE),
        "counterclockwise": Line2D([], [], ls="", marker=Path(_CHEVRON), ms=14, mew=0, color=_COUNTERCLOCKWISE),
        "rational switch": Line2D([], [], marker="D", mfc="none", ms=4, color=strokes["rational switch"]),
        "erratic switch": Line2D([], [], marker="x", color=_INK),
        "conflict": Patch(color=fills["conflict"]),
    }
    if film["canReverse"]:
        keys["reversal"] = Line2D([], [], ls="", marker="o", mfc="none", ms=12, color=_INK)
    if film["segments"]:
        keys["segments"] = Patch(
            facecolor=fills["clockwise segment"], edgecolor=fills["counterclockwise segment"], lw=3
        )
    if film["deadlocks"]:
        keys["deadlocks"] = Patch(fill=False, color=_DEADLOCK)
    ax.figure.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=(0.585, 0.81), ncols=2, frameon=False)
    for layer in layers.values():
        ax.add_collection(layer, autolim=False).set_animated(True)
    return layers


def _add_words(whole: Figure, film: Data) -> None:
    is_short = len(film["title"]) <= 64  # Variants can make the title too long for two large lines.
    blocks = (
        ("title", 0.98, 12 if is_short else 8.5, 2 if is_short else 4, _INK),
        ("subtitle", 0.875, 9, 2, _FAINT),
        ("cuts", 0.235, 8, 3, _INK),
        ("command", 0.15, 8, 5, _FAINT),
    )
    for name, top, size, most_lines, colour in blocks:
        words = as_text(film[name], 3.6, size)
        lines = words["text"].split("\n")
        words["text"] = "\n".join(lines[:most_lines]) + " ..." * (len(lines) > most_lines)
        whole.text(0.594, top, "", va="top", color=colour).set(**words)


def rings(film: Data) -> list[Image.Image]:
    """The frames of a GIF of 960 by 540 pixels, with a curve of the order beside the rings."""
    whole = Figure((9.6, 5.4), dpi=100)
    canvas = FigureCanvasAgg(whole)
    places = _Rings(film["length"], film["tracks"])
    ax = whole.add_axes((0, 0, 9 / 16, 1), xlim=(-1.06, 1.06), ylim=(-1.06, 1.06))
    ax.set_axis_off()
    tracks = [places.band((track, 0, film["length"]), 0.92) for track in range(film["tracks"])]
    ax.add_collection(PolyCollection(tracks, facecolors="#EDEDED"), autolim=False)
    layers = _add_layers(ax, film)
    _add_words(whole, film)

    steps = [frame["step"] for frame in film["frames"]]
    graph = whole.add_axes((0.625, 0.3, 0.345, 0.24), ylim=(-0.02, 1.02), yticks=[0, 0.5, 1])
    for field, name, colour, width in (("order", "order", _INK, 1.5), ("localOrder", "local order", _CLOCKWISE, 0.8)):
        graph.plot(steps, [frame[field] for frame in film["frames"]], color=colour, linewidth=width, label=name)
    graph.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, fontsize=8, borderaxespad=0)
    graph.set_xticks([steps[0], steps[-1]], [f"t = {steps[0]:,}", f"{steps[-1]:,}"])
    graph.tick_params(labelsize=8, colors=_FAINT)
    graph.spines[["top", "right"]].set_visible(False)
    cursor = graph.axvline(steps[0], color=_DEADLOCK, animated=True)
    clock = ax.text(0, 0, "", ha="center", va="center", size=15 if steps[-1] < 1e6 else 9, animated=True)

    canvas.draw()  # type: ignore[no-untyped-call]
    backdrop = canvas.copy_from_bbox(whole.bbox)  # type: ignore[no-untyped-call]
    pictures: list[Image.Image] = []
    for frame in film["frames"]:
        canvas.restore_region(backdrop)  # type: ignore[no-untyped-call]
        for name, outlines in _marks_of(frame, film, places).items():
            layers[name].set_verts(outlines)
        cursor.set_xdata([frame["step"]] * 2)
        clock.set_text(f"t = {frame['step']:,}")
        for artist in (*layers.values(), cursor, clock):
            whole.draw_artist(artist)
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
        # The key shows every colour, so the first frame's palette serves all.
        shared = picture.quantize(palette=pictures[0], dither=Image.Dither.NONE) if pictures else None
        pictures.append(shared or picture.quantize(method=Image.Quantize.MAXCOVERAGE))
    pictures[0].info["duration"] = 10 * math.floor(100 / film["speed"] + 0.5)
    return pictures
