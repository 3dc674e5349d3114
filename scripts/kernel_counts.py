#!/usr/bin/env python3
"""Counts what nvcc makes of the two step kernels: registers, spills, and instructions by phase.

These are counts of compiled code, not measurements. It fails on a spill, on local memory, or if a kernel that
keeps its arena on chip touches global memory inside a step. It needs nvcc and nvdisasm on PATH.
"""

import collections
import dataclasses
import pathlib
import re
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
ARCHITECTURES = (80, 90, 120)
KERNELS = {
    "packed_kernelILb1": "packed, n <= 32",
    "packed_kernelILb0": "packed, n > 32",
    "block_kernelILb1": "block, on chip",
    "block_kernelILb0": "block, off chip",
}
# An instruction belongs to the first of these whose files it was inlined from.
PHASES = {
    "jump": ("quiet.hpp", "erratic.hpp"),
    "darts": ("chance.hpp",),
    "Philox": ("philox.hpp",),
    "look": ("look.hpp",),
    "switch": ("switch_tracks.hpp", "lane_switch.hpp"),
    "march": ("march.hpp", "lane_march.hpp"),
    "stop": ("stopping.hpp", "block_census.cuh"),
}
STEP_FILES = {"block_step.cuh", "step_draws.hpp"}.union(*PHASES.values())
# Loads and stores, which is how an arena is reached. The only atomics off chip are those of the trial queue.
OFF_CHIP_ACCESS = re.compile(r"\b(LDG|STG|LDL|STL|LD|ST)[. ]")


@dataclasses.dataclass
class Counts:
    registers: int = 0
    local_bytes: int = 0
    off_chip_in_step: int = 0
    instructions: collections.Counter[str] = dataclasses.field(default_factory=collections.Counter)


def output_of(*words: str) -> str:
    return subprocess.run(words, cwd=ROOT, check=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def kernel_in(text: str) -> str:
    return next((name for symbol, name in KERNELS.items() if symbol in text), "")


def count_resources(log: str, counts: dict[str, Counts]) -> None:
    pattern = r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) registers"
    for symbol, stack, spilled, registers in re.findall(pattern, log, re.DOTALL):
        counts[kernel_in(symbol)] = Counts(int(registers), int(stack) + int(spilled))


def count_instructions(listing: str, counts: dict[str, Counts]) -> None:
    kernel = ""
    files: set[str] = set()
    after_instruction = True
    for line in listing.splitlines():
        if line.startswith(".text."):
            kernel = kernel_in(line)
        elif "//## File" in line:
            files = (set() if after_instruction else files) | set(re.findall(r'([\w.]+)", line', line))
            after_instruction = False
        elif kernel and re.match(r"\s+/\*[0-9a-f]+\*/", line) and "NOP" not in line:
            after_instruction = True
            phase = next((name for name, own in PHASES.items() if files.intersection(own)), "other")
            counts[kernel].instructions[phase] += 1
            counts[kernel].off_chip_in_step += bool(files & STEP_FILES and OFF_CHIP_ACCESS.search(line))


def counts_for(architecture: int) -> dict[str, Counts]:
    counts: dict[str, Counts] = {}
    for source in ("cuda/packed_kernel.cu", "cuda/block_kernel.cu"):
        with tempfile.NamedTemporaryFile(suffix=".cubin") as cubin:
            log = output_of("nvcc", "-std=c++20", "-O3", "--expt-relaxed-constexpr", f"-arch=sm_{architecture}", "-cubin",
                            "-lineinfo", "-Xptxas=-v", "-Iinclude", "-Ihost/library", "-Icuda/platform", source, "-o", cubin.name)
            count_resources(log, counts)
            count_instructions(output_of("nvdisasm", "--print-code", "--print-line-info-inline", cubin.name), counts)
    return counts


def main() -> int:
    columns = ["kernel", "sm", "registers", "local bytes", "off-chip in step", *PHASES, "other"]
    print("| " + " | ".join(columns) + " |\n" + "| --- " * len(columns) + "|")
    clean = True
    for architecture in ARCHITECTURES:
        counts = counts_for(architecture)
        for kernel in KERNELS.values():
            own = counts[kernel]
            cells = [kernel, architecture, own.registers, own.local_bytes, own.off_chip_in_step,
                     *(own.instructions[phase] for phase in [*PHASES, "other"])]
            print("| " + " | ".join(map(str, cells)) + " |")
            clean = clean and own.local_bytes == 0 and (own.off_chip_in_step == 0 or "off chip" in kernel)
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
