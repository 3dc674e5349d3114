"""The command's progress, wherever Python runs."""

from __future__ import annotations

import contextlib
import os
import sys
from typing import Protocol

from ringmarch import _core

_REDRAW_SECONDS = 0.2
_WIPE_LINE = "\r\x1b[K"


def _write(text: str) -> None:
    # A closed or missing stream is no reason to stop a run.
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(text)
        sys.stderr.flush()


def _terminal_columns() -> int | None:
    """Nothing if standard error is no terminal."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (AttributeError, OSError, ValueError):
        return None


class _DisplayHandle(Protocol):
    def update(self, data: dict[str, str], *, raw: bool) -> None: ...


class Report:
    """Shows nothing. Each of the others shows progress in its own way."""

    def __init__(self, job: _core.ResultsJob) -> None:
        self._job = job
        self._shown_at = 0.0

    def show(self) -> None:
        progress = self._job.progress()
        if progress is not None and progress.seconds >= self._due():
            self._draw(progress)
            self._shown_at = progress.seconds

    def wipe(self) -> None:
        """Makes room for other words."""

    def _due(self) -> float:
        return self._shown_at + _REDRAW_SECONDS

    def _draw(self, progress: _core.Progress) -> None:
        pass


class _Log(Report):
    def _due(self) -> float:
        return _core.next_log_seconds(self._shown_at)

    def _draw(self, progress: _core.Progress) -> None:
        if self._shown_at == 0:
            _write(f"ringmarch: running {self._job.hardware()}\n")
        _write(f"ringmarch: {progress.log_line()}\n")


class _TerminalBar(Report):
    _is_drawn = False

    def _draw(self, progress: _core.Progress) -> None:
        self._is_drawn = True
        line = f"{progress.bar_line()}  {self._job.hardware()}"
        # A line that wraps could not be redrawn.
        _write(_WIPE_LINE + line[: (_terminal_columns() or 80) - 1])

    def wipe(self) -> None:
        if self._is_drawn:
            _write(_WIPE_LINE)


class _NotebookBar(Report):
    _handle: _DisplayHandle | None = None

    def _draw(self, progress: _core.Progress) -> None:
        data = {"text/plain": f"{progress.bar_line()}\n{self._job.hardware()}"}
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].display(data, raw=True, display_id=True)
        else:
            self._handle.update(data, raw=True)

    def wipe(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return "IPython.display" in sys.modules and ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def report_for(job: _core.ResultsJob) -> Report:
    style = job.progress_style
    if style == "off":
        return Report(job)
    if style == "on" and _is_in_notebook():
        return _NotebookBar(job)
    return _TerminalBar(job) if style == "on" and _terminal_columns() else _Log(job)
