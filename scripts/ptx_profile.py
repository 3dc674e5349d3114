"""Runs a command on the interpreter, and prints each kernel's counts and where in the source they went."""

import argparse
import collections
import dataclasses
import linecache
import pathlib
import re
import signal
import subprocess
import sys

from interpreted_run import Kernel, run_interpreted

Place = tuple[str, int]  # A source file and a line.


@dataclasses.dataclass
class Node:
    """A source line, with all that was inlined into it."""

    issues: int = 0
    lanes: int = 0
    conflicts: int = 0
    sass: int = 0
    children: dict[Place, "Node"] = dataclasses.field(default_factory=lambda: collections.defaultdict(Node))


def inline_stacks(ptx: list[str]) -> dict[int, list[Place]]:
    """For each line of the PTX, its source lines from the kernel inward."""
    files = dict(re.findall(r'\.file\s+(\d+)\s+"([^"]*)"', "\n".join(ptx)))
    stacks: dict[int, list[Place]] = {}
    known: dict[str, list[Place]] = {}
    stack: list[Place] = []
    for number, line in enumerate(ptx, 1):
        if found := re.match(r"\s*\.loc\s+((\d+) (\d+) \d+)(?:.*inlined_at (\d+ \d+ \d+))?", line):
            own, file, row, caller = found.groups()
            stack = known[own] = [*known.get(caller, []), (files[file], int(row))]
        stacks[number] = stack
    return stacks


def tree_of(kernel: Kernel, sass: collections.Counter[int]) -> Node:
    root = Node()
    stacks = inline_stacks(kernel.ptx)
    for line in kernel.lines:
        nodes = [root]
        for place in stacks[line.number]:
            nodes.append(nodes[-1].children[place])
        own_sass = sass.pop(line.number, 0)  # Only once, since a line may hold several instructions.
        for node in nodes:
            node.issues += line.issues
            node.lanes += line.lanes
            node.conflicts += line.bank_conflicts
            node.sass += own_sass
    return root


def print_tree(node: Node, root: Node, least: float, depth: int = 0) -> None:
    for (file, row), child in sorted(node.children.items()):
        if child.issues > least * root.issues:
            print(
                f"  {child.issues / root.issues:6.1%} {child.sass / root.sass:6.1%} {child.lanes / child.issues:5.1f} "
                f"{child.conflicts / max(root.conflicts, 1):9.0%}  {'  ' * depth}{pathlib.Path(file).name}:{row}  "
                f"{linecache.getline(file, row).strip()[:70]}"
            )
            print_tree(child, root, least, depth + 1)


def print_kernel(kernel: Kernel, share: float, per: int, least: float) -> None:
    def listed(counts: dict[str, int]) -> str:
        return ", ".join(f"{name} {count / per:.4g}" for name, count in counts.items() if count)

    totals = listed({"warp instructions": kernel.warp_instructions, "bank conflicts": kernel.bank_conflicts})
    print(f"{kernel.name}: {share:.3%} of all, {kernel.launches} launches,", end=" ")
    print(f"{kernel.mean_active_lanes:.1f} lanes, {totals}")
    if share < least:
        return
    by_line, by_unit = kernel.sass()
    print("  PTX:", listed(kernel.mix))
    print("  SASS, estimated:", listed({"all": by_unit.total(), **by_unit}))
    print("     PTX   SASS lanes conflicts")
    root = tree_of(kernel, by_line)
    print_tree(root, root, least)


def main() -> int:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # For `| head`.
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--least", type=float, default=0.03, help="hide lines below this share (0.03)")
    parser.add_argument("command", nargs="+", help="the arguments of ringmarch")
    arguments = parser.parse_args()
    command: list[str] = arguments.command
    # Only JSON and CSV give the steps.
    quiet = command[0] == "run" and not any(word.startswith("--format") for word in command)
    try:
        run = run_interpreted([*command, "--format", "json"] if quiet else command)
    except subprocess.CalledProcessError as failure:
        print(failure.stderr, end="", file=sys.stderr)
        return failure.returncode
    if not quiet:
        print(run.output)
    steps = run.steps()
    print(f"Counts, not times: {f'for each of {steps:,} steps' if steps else 'in all'}.")
    print(
        f"The host: {run.launches()} launches; {run.waits.sleeping} waits asleep, {run.waits.spinning} spinning", end=""
    )
    print(f" and {run.waits.frees} to free memory.")
    if not run.kernels:
        print("No kernel ran.")
    for kernel in run.kernels:
        print_kernel(kernel, run.share_of(kernel), steps or 1, arguments.least)
    return 0


if __name__ == "__main__":
    sys.exit(main())
