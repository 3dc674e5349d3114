#!/usr/bin/env python3
"""What Python costs beside the command: a long run as a ratio, a small call, and the wait after Ctrl-C.

It needs the package installed, and takes the command from the path.
"""

import json
import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
import warnings
from collections.abc import Callable

import ringmarch

TURNS = 15
LONG_SECONDS = 10


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def spread(values: list[float]) -> str:
    return f"median {statistics.median(values):.3g}, from {min(values):.3g} to {max(values):.3g}"


def long_run_ratios() -> list[float]:
    """Python's speed over the command's, with each going first in turn."""
    probe = 200_000
    trials = round(probe * LONG_SECONDS / ringmarch.run(density=0.5, p=0.02, trials=probe).seconds)
    line = ["ringmarch", "run", "--density", "0.5", "-p", "0.02", "--trials", str(trials), "--format", "json"]
    means: set[float] = set()

    def by_command() -> None:
        means.add(json.loads(subprocess.run(line, capture_output=True, check=True).stdout)["points"][0]["mean"])

    def in_python() -> None:
        means.add(ringmarch.run(density=0.5, p=0.02, trials=trials).summary["mean"].iloc[0])

    ratios = []
    for turn in range(TURNS):
        seconds = {work: seconds_of(work) for work in (by_command, in_python)[:: 1 if turn % 2 else -1]}
        ratios.append(seconds[by_command] / seconds[in_python])
    if len(means) != 1:
        raise SystemExit(f"the means differ: {means}")
    return ratios


def wait_after_ctrl_c(p: str) -> float:
    sent: list[float] = []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    with tempfile.TemporaryDirectory() as store:
        threading.Timer(3, interrupt).start()
        try:
            ringmarch.run(p=p, trials=1e12, out=store, progress=False)
        except KeyboardInterrupt:
            return time.perf_counter() - sent[0]
    raise SystemExit("the run was not interrupted")


def main() -> None:
    warnings.simplefilter("ignore", ringmarch.RingmarchWarning)
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def small_call() -> object:
        return ringmarch.run(p=0.1, trials=100).summary

    print(f"the first call, which imports pandas, in ms: {1000 * seconds_of(small_call):.0f}")
    calls = [1000 * seconds_of(small_call) for _ in range(200)]
    print(f"100 trials of one point with its summary, in ms: {spread(calls)}")
    for points in (1, 100, 5000, 100_000):
        waits = [wait_after_ctrl_c(f"0.01:1:lin{points}" if points > 1 else "0.01") for _ in range(3)]
        print(f"from Ctrl-C to KeyboardInterrupt with {points} points stored, in s: {spread(waits)}")
    print(f"speed over the command's, in runs of {LONG_SECONDS} s: {spread(long_run_ratios())}")


if __name__ == "__main__":
    main()
