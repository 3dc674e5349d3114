"""What a trial shows of its steps and its arena. A place is (track, x), which indexes `Trial.arena`."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Sequence

    import numpy as np
    from numpy.typing import NDArray


class Position(NamedTuple):
    """A cell, from 0. `trial.arena[position]` is what it holds."""

    track: int
    x: int


class Conflict(NamedTuple):
    """At the cell of the clockwise locust. Both take the `winner`'s heading, 1 or -1."""

    track: int
    x: int
    winner: int


class Switch(NamedTuple):
    """A change of track, from the cell where the locust stood after the march."""

    track: int
    x: int
    to_track: int
    erratic: bool


class _PaperEvents(NamedTuple):
    threatened: list[Position]
    conflicts: list[Conflict]
    switches: list[Switch]
    marched: NDArray[np.int8]


class Events(_PaperEvents):
    """One step: the tuple of `threatened`, `conflicts`, `switches` and `marched`.

    The `threatened` are where they stood before it, and `marched` is the arena before the switches.
    """

    # No item of the tuple, since programs unpack that into four names.
    reversals: Sequence[Position] = ()
    """The locusts that turned round unprompted, where they stand after the step."""


class Group(NamedTuple):
    """Consecutive locusts of one heading, 1 or -1. `head` is the x of the one that leads, and `tail` of the last."""

    track: int
    heading: int
    tail: int
    head: int
    size: int


class Deadlock(NamedTuple):
    """Two compact sets whose heads are in conflict."""

    clockwise: Group
    counterclockwise: Group
