"""Waiting for the library's threads, so that no run outlives its call and no thread the interpreter."""

from __future__ import annotations

import atexit
import os
from collections.abc import Callable

from ringmarch import _core

# How soon Ctrl-C is seen. The end of the work is seen at once.
_POLL_SECONDS = 0.05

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
