"""Waiting for the library's threads and showing their progress. No run outlives its call, and no thread Python."""

from __future__ import annotations

import atexit
import contextlib
import os
import sys
from collections.abc import Callable
from typing import Protocol

from ringmarch import _core

# How soon Ctrl-C is seen. The end of the work is seen at once.
_POLL_SECONDS = 0.05
_REDRAW_SECONDS = 0.2
_WIPE_LINE = "\r\x1b[K"

_running: set[_core.Job] = set()
_left: set[_core.Job] = set()  # Interrupted readers, which may not have ended yet.


def _wait_for(job: _core.Job) -> None:
    while not job.wait(_POLL_SECONDS):
        pass


def run_job(job: _core.Job, attend: Callable[[], None] = lambda: None, *, only_reads: bool = False) -> None:
    """Runs the job, and calls `attend` now and then.

    On any exception the job stops and saves first, unless it only reads and so can be left to end by itself.
    """
    for earlier in _left.copy():
        if earlier.wait(0):
            _left.discard(earlier)
    try:
        _running.add(job)
        job.start()
        while not job.wait(_POLL_SECONDS):
            attend()
    finally:
        job.cancel()
        if only_reads and not job.wait(0):
            _left.add(job)
        else:
            _wait_for(job)
        _running.discard(job)


@atexit.register
def _stop_all() -> None:
    """For the runs of daemon threads, and one whose saving a second Ctrl-C did not wait for."""
    for job in _running | _left:
        job.cancel()
        _wait_for(job)


# A forked child has none of the threads.
os.register_at_fork(after_in_child=_running.clear)
os.register_at_fork(after_in_child=_left.clear)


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
