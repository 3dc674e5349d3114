"""Waiting for the library's threads, so that none outlives the call that started it."""

from __future__ import annotations

import atexit
import os
from collections.abc import Callable

from ringmarch import _core

# How soon Ctrl-C is seen. The end of the work is seen at once.
_POLL_SECONDS = 0.05

_running: set[_core.Job] = set()


def _stop(job: _core.Job) -> None:
    job.cancel()
    while not job.wait(_POLL_SECONDS):
        pass
    _running.discard(job)


def see_through(job: _core.Job, attend: Callable[[], None] = lambda: None) -> None:
    """Runs the job, and calls `attend` now and then. On any exception, the job stops and saves first."""
    try:
        _running.add(job)
        job.start()
        while not job.wait(_POLL_SECONDS):
            attend()
    finally:
        _stop(job)


@atexit.register
def _stop_all() -> None:
    """For the runs of daemon threads, and one whose saving a second Ctrl-C did not wait for."""
    for job in _running.copy():
        _stop(job)


# A forked child has none of the threads.
os.register_at_fork(after_in_child=_running.clear)
