"""Runs a command on the interpreter, and reads what it counted."""

import collections
import csv
import dataclasses
import json
import os
import pathlib
import subprocess
import tempfile
import typing

from sass_estimate import ROOT, estimate_sass


class Line(typing.NamedTuple):
    """An instruction of the PTX."""

    number: int
    issues: int
    lanes: int
    bank_conflicts: int


@dataclasses.dataclass
class Kernel:
    name: str
    symbol: str
    launches: int
    block_threads: int
    block_shared: int
    warp_instructions: int
    mean_active_lanes: float
    bank_conflicts: int
    mix: dict[str, int]
    ptx: list[str]
    lines: list[Line]

    def sass(self) -> tuple[collections.Counter[int], collections.Counter[str]]:
        return estimate_sass(self.ptx, self.symbol, {line.number: line.issues for line in self.lines})


class Waits(typing.NamedTuple):
    """How often the host waited for the GPU: asleep, on a busy core, and to free memory."""

    sleeping: int
    spinning: int
    frees: int


@dataclasses.dataclass
class Run:
    output: str
    kernels: list[Kernel]  # The busiest first.
    waits: Waits

    def launches(self) -> int:
        return sum(kernel.launches for kernel in self.kernels)

    def share_of(self, kernel: Kernel) -> float:
        return kernel.warp_instructions / sum(each.warp_instructions for each in self.kernels)

    def steps(self) -> int | None:
        """Of all trials, if the output is the JSON or the CSV of a run."""
        try:
            points = json.loads(self.output)["points"] if self.output.startswith("{") else self.csv_rows()
            return sum(int(point["steps"]) for point in points) or None
        except (KeyError, ValueError):
            return None

    def csv_rows(self) -> list[dict[str, str]]:
        return list(csv.DictReader(self.output.splitlines()))


def run_interpreted(arguments: list[str], machine: dict[str, str] | None = None) -> Run:
    """`machine` has variables that describe the GPU. Raises `subprocess.CalledProcessError` if the command fails."""
    with tempfile.TemporaryDirectory() as folder:
        counts = pathlib.Path(folder, "counts.json")
        output = subprocess.run(
            [ROOT / "build/ringmarch-interpreted", *arguments],
            env={"PTXSIM_RACES": "0", **os.environ, **(machine or {}), "PTXSIM_COUNTS": str(counts)},
            check=True,
            text=True,
            capture_output=True,
        ).stdout
        kernels = []
        counted = json.loads(counts.read_text())
        for fields in counted["kernels"]:
            fields["ptx"] = (counts.parent / fields["ptx"]).read_text().split("\n")
            fields["lines"] = [Line(*numbers) for numbers in fields.pop("line_issues_lanes_conflicts")]
            kernels.append(Kernel(**fields))
    return Run(output, sorted(kernels, key=lambda kernel: -kernel.warp_instructions), Waits(**counted["waits"]))
