from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from types import FrameType


class RingmarchWarning(UserWarning):
    """What a reader must know before quoting the numbers.

    Attributes:
        kind: Such as "never", "censored" or "capped"; "doubt" is for input that may have been meant otherwise.
        points: Where it applies, as values of the `point` column. Empty if it is about the whole run.
        results: If a filter raised it as an error: the `Results`, or `None` if the run had not begun.
    """

    results: Any = None  # The module of `Results` imports this one.

    def __init__(self, message: str, kind: str = "", points: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.kind = kind
        self.points = points


def warn(warning: RingmarchWarning) -> None:
    """Points at the first line outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("ringmarch._"):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
