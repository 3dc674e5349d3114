"""One trial, and what it shows of its steps and its arena. A place is (track, x), which indexes `Trial.arena`."""

from __future__ import annotations

import html
import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ringmarch import _core
from ringmarch._jobs import run_job
from ringmarch._keywords import keywords_of, takes
from ringmarch._options import ReplayOptions, TrialOptions

if TYPE_CHECKING:
    from collections.abc import Sequence

    import numpy as np
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack

    from ringmarch._options import PathName

    _State = tuple[dict[str, Any], int, dict[int, list[tuple[int, int]]]]

_MOST_SHOWN_CELLS = 2000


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


@dataclass(frozen=True, repr=False)
class Replay:
    """A trial on rings, which plays in a notebook.

    Attributes:
        html: A whole page that needs no other file. `Path("trial.html").write_text(replay.html, "utf-8")` keeps it.
    """

    html: str

    def __repr__(self) -> str:
        return f"<ringmarch.Replay: a page of {len(self.html):,} characters, in `html`>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's script, styles and keys apart from the notebook's.
        return (
            f'<div><iframe title="Replay of a trial" sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
            'style="width: 100%; height: 840px; border: 0"></iframe></div>'
        )


class Trial:
    """One trial, a step at a time. Unless a policy steers it, it is the trial of that index in `run` and `observe`.

        trial = ringmarch.Trial(density=0.3, p=0.02, trial=7)
        while trial.outcome is None:
            trial.step(willing=trial.arena == 1)    # only clockwise locusts dodge

    Args:
        config: As for `run`.
        trial: Its index, from 0.
        **options: The model's keywords of `run`, from `n` to `seed`, for a single point.
    """

    @takes(TrialOptions)
    def __init__(self, config: PathName | None = None, **options: Unpack[TrialOptions]) -> None:
        self._trial = _core.Trial(keywords_of("Trial", TrialOptions, options, config))
        self._point: dict[str, Any] = json.loads(self._trial.point_json())
        self._events: Events | None = None

    @property
    def arena(self) -> NDArray[np.int8]:
        """A read-only copy, k by n: 1 is clockwise, toward higher x; -1 counterclockwise; 0 empty."""
        return self._as_arena(self._trial.cells())

    @property
    def layout(self) -> str:
        """The arena as text, such as `>..</.>.<`."""
        return self._trial.layout()

    @property
    def steps(self) -> int:
        """How many it has taken."""
        return self._trial.steps

    @property
    def events(self) -> Events | None:
        """Of the last step."""
        return self._events

    @property
    def outcome(self) -> Literal["finished", "never", "censored"] | None:
        """How the trial ended, or `None` while it goes on. Further steps do not change it."""
        ending = self._trial.ending()
        return ending[0] if ending else None

    @property
    def ended_at(self) -> int | None:
        """After how many steps it ended, which is T if it finished."""
        ending = self._trial.ending()
        return ending[1] if ending else None

    @property
    def segments(self) -> list[Group]:
        """The longest runs of one heading. A track with one heading has none."""
        return [Group(*group) for group in self._trial.segments()]

    @property
    def compact_sets(self) -> list[Group]:
        """The longest runs of one heading with at most one empty cell between neighbours."""
        return [Group(*group) for group in self._trial.compact_sets()]

    @property
    def deadlocks(self) -> list[Deadlock]:
        """The pairs of compact sets whose heads are in conflict."""
        return [Deadlock(Group(*one), Group(*other)) for one, other in self._trial.deadlocks()]

    def step(self, willing: ArrayLike | None = None) -> Events:
        """Takes one step, even past the trial's end, and says what happened.

        Args:
            willing: A k by n boolean array over `arena` as it is now, which replaces each locust's coin of chance q.
                A locust still switches only if it is threatened and a cell beside it is safe. Erratic ones do not ask.
        """
        threatened, conflicts, switches, marched, reversals = (
            self._trial.step() if willing is None else self._trial.steer(self._mask_of(willing))
        )
        self._events = events = Events(
            [Position(*one) for one in threatened],
            [Conflict(*one) for one in conflicts],
            [Switch(*one) for one in switches],
            self._as_arena(marched),
        )
        events.reversals = [Position(*one) for one in reversals]
        return events

    @takes(ReplayOptions)
    def replay(self, **options: Unpack[ReplayOptions]) -> Replay:
        """The whole trial on rings; or if a policy has steered it, the steps taken so far. It takes no step itself.

        Args:
            first, last: The steps to show, as `--from` and `--to` of `ringmarch trace`.
            every: Shows one step in this many (as few as fit).
            speed: Frames a second (5).
            marks: "segments", "deadlocks" or both, to show from the start.
        """
        job = self._trial.job_to_replay(keywords_of("replay", ReplayOptions, options))
        run_job(job, only_reads=True)
        return Replay(job.page())

    def _as_arena(self, cells: NDArray[np.int8]) -> NDArray[np.int8]:
        arena = cells.reshape(self._point["k"], self._point["n"])
        # Writing to a copy would seem to move a locust.
        arena.flags.writeable = False
        return arena

    def _mask_of(self, willing: ArrayLike) -> NDArray[np.uint8]:
        import numpy as np

        shape = (self._point["k"], self._point["n"])
        try:
            mask = np.asarray(willing)
        except ValueError:
            raise ValueError(f"willing: must be k by n, {shape}, and its rows differ in length") from None
        if mask.dtype != np.bool_ or np.ma.is_masked(willing):
            raise TypeError(f"willing must be a plain boolean array, such as `trial.arena == 1`, not of {mask.dtype}")
        if mask.shape != shape:
            raise ValueError(f"willing: must be k by n, {shape}, and has the shape {mask.shape}")
        return np.ascontiguousarray(mask).view(np.uint8)

    def __getstate__(self) -> _State:
        point = self._point
        start = point["start"].replace("-", "_")
        keywords = {name: point[name] for name in point if name not in ("density", "locusts", "layout", "start")}
        keywords["max_steps"] = point["max_steps"] or None  # 0 leaves it to a pilot.
        keywords[start] = point["locusts" if start == "two_segments" else start]
        return {**keywords, "seed": self._trial.seed, "trial": self._trial.index}, self.steps, self._trial.choices()

    def __setstate__(self, state: _State) -> None:
        """Takes the same steps again."""
        import numpy as np

        keywords, steps, choices = state
        Trial.__init__(self, **keywords)
        for step in range(steps):
            willing = np.zeros((keywords["k"], keywords["n"]), dtype=bool)
            for locust in choices.get(step, ()):
                willing[locust] = True
            self.step(willing if step in choices else None)

    def __repr__(self) -> str:
        ending = f", {self.outcome} at {self.ended_at}" if self.outcome else ""
        heading = (
            f"trial {self._trial.index} of seed {self._trial.seed}, step {self.steps}{ending}: {self._trial.describe()}"
        )
        is_small = self._point["k"] * self._point["n"] <= _MOST_SHOWN_CELLS
        return "\n".join([heading, *(self.layout.split("/") if is_small else ())])
