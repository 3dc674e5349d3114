"""Runs of ringmarch and of its peers that take turns on one core, so that all meet the same noise."""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

ROOT = Path(__file__).resolve().parent.parent

Point = Mapping[str, float]
"""Whatever differs from n = 30, k = 5, density 0.1, q = 1 and p = 0, under the peers' keys."""


class Run(NamedTuple):
    finished: int
    mean: float
    se: float
    steps: int
    seconds: float  # By the program's own clock, which leaves out its start and any compiling.

    @property
    def rate(self) -> float:
        return self.steps / self.seconds


class Contender(Protocol):
    def run(self, point: Point, trials: int, seed: int) -> Run: ...


def output_of(command: Sequence[str | Path]) -> dict[str, Any]:
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return dict(json.loads(done.stdout))


def run_of(fields: Mapping[str, Any], seconds: float) -> Run:
    return Run(fields["finished"], fields["mean"] or 0, fields["se"] or 0, fields["steps"], max(seconds, 1e-4))


class Ringmarch(NamedTuple):
    program: Path
    vector_target: str | None
    estimator: str = "plain"

    def run(self, point: Point, trials: int, seed: int) -> Run:
        options = {**point, "trials": trials, "seed": seed, "estimator": self.estimator, "format": "json"}
        options |= {"backend": "cpu", "threads": 1, "vector_target": self.vector_target}
        command: list[str | Path] = [self.program, "run"]
        for key, value in options.items():
            if value is not None:
                command += [f"-{key}" if len(key) == 1 else f"--{key.replace('_', '-')}", str(value)]
        output = output_of(command)
        return run_of(output["points"][0], output["seconds"])


class Peer(NamedTuple):
    command: Sequence[Path]

    def run(self, point: Point, trials: int, seed: int) -> Run:
        settings = {**point, "trials": trials, "seed": seed}
        output = output_of([*self.command, *(f"{key}={value}" for key, value in settings.items())])
        return run_of(output, output["cpu_seconds" if "cpu_seconds" in output else "seconds"])


def trials_for(contender: Contender, point: Point, seconds: float) -> int:
    trials = 4
    while (taken := contender.run(point, trials, seed=0).seconds) < seconds / 8:
        trials *= min(64, math.ceil(seconds / 4 / taken))
    return max(2, round(trials * seconds / taken))


def take_turns(
    entries: Mapping[str, tuple[Contender, Point]], turns: int, seconds: float, trials: int | None = None
) -> dict[str, list[Run]]:
    """Each run has a new seed, and lasts about `seconds` unless `trials` is given."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    sizes = {name: trials or trials_for(*entry, seconds) for name, entry in entries.items()}
    runs: dict[str, list[Run]] = {name: [] for name in entries}
    for turn in range(turns):
        for name, (contender, point) in list(entries.items())[:: -1 if turn % 2 else 1]:
            runs[name].append(contender.run(point, sizes[name], seed=1 + sum(map(len, runs.values()))))
    return runs


def parser_for(description: str | None) -> argparse.ArgumentParser:
    def positive_count(text: str) -> int:
        if int(text) < 1:
            raise argparse.ArgumentTypeError("must be at least 1")
        return int(text)

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=ROOT / "build/ringmarch", help="as scripts/build leaves it")
    parser.add_argument("--vector-target", help="by default the processor's best")
    parser.add_argument("--turns", type=positive_count, default=7, help="runs of each (default 7)")
    parser.add_argument("--seconds", type=float, default=1, help="about how long a run takes (default 1)")
    return parser


def figure(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def spread(values: Sequence[float]) -> str:
    """The median, with half the range as a share of it. Empty without values."""
    if not values:
        return ""
    median = statistics.median(values)
    return figure(median) + (f" ±{(max(values) - min(values)) / 2 / median:.0%}" if len(values) > 1 else "")


def print_table(rows: Sequence[Sequence[str]]) -> None:
    for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print(f"| {' | '.join(row)} |")
    print()
