#!/usr/bin/env python3
"""Prints the instructions, lanes, launches and registers of the kernels. These are counts, not times.

It fails if a count, an occupancy or the host's launches and waits are past their limits, or
if a kernel spills or uses local memory.
"""

import argparse
import concurrent.futures
import dataclasses
import math
import os
import re
import subprocess
import sys
import tempfile

from interpreted_run import Kernel, Run, run_interpreted
from sass_estimate import ROOT, nvcc, nvdisasm

ARCHITECTURES = (80, 90, 120)
COUNTINGS = ("nothing", "controls", "events")
# The most warp instructions for one step of one trial, the fewest resident warps that may pay for them, and the most
# instructions with `--estimator controlled`. None is over a tenth above its count.
LIMITS: dict[str, tuple[float, int, float]] = {
    "block -p 0.02 --max-steps 200 --trials 512": (280, 32, 287),
    "block -k 30 --trials 4096": (330, 32, 440),
    "block -n 60 --density 0.5 --max-steps 200 --trials 512": (303, 32, 484),
    "block -n 200 -k 20 -p 0.1 --max-steps 200 --trials 128": (2499, 35, 3106),
    "block -n 1000 -k 8 --max-steps 200 --trials 128": (2869, 32, 3984),
    "packed -p 0.02 --max-steps 200 --trials 8192": (36, 24, 42.7),
    "packed -k 30 --trials 32768": (200, 4, 253),
    "packed -p 1e-4 --max-steps 20000 --trials 8192": (0.261, 24, 0.293),
}
# `observe` may take twice the instructions of `run` at these, for 200 steps of which it reads one in ten.
OBSERVED = ("block -p 0.02 --density 0.5 --trials 128", "packed -p 0.02 --density 0.5 --trials 8192")
# Any one variant may take twice the instructions of the paper's model at these. A quick count takes only the first two.
VARIED_POINTS = (
    "block -p 0.02 --density 0.5 --max-steps 200 --trials 64",
    "packed -p 0.02 --density 0.5 --max-steps 200 --trials 4096",
    "block -p 0.02 --max-steps 200 --trials 64",
    "packed -p 0.02 --max-steps 200 --trials 4096",
)
VARIANTS = (
    "--start-clockwise 0.7",
    "--clockwise-wins 0.55",
    "--backing 0.5",
    "--reversal 0.01",
    "--sight 3",
    "--quorum 0.9",
)
# A GPU of 4,096 lanes, on which a point of 1,000 trials stands as one of 33,000 does on an H100.
SWEEPING_GPU = {"PTXSIM_SMS": "4", "PTXSIM_BLOCKS": "16"}
# The most instructions for one step of one trial there.
SWEEPS: dict[str, float] = {
    "packed -q 0 -p 0.1:0.5:lin48 --trials 1000": 90,
    "packed -q 0 -p 0.1:0.5:lin48 --trials 1000 --estimator controlled": 105,
    "packed -q 0 -p 0.1:0.5:lin48 --precision 4%": 105,
    "packed -q 0 -p 0.3 --density 0.05:0.3:lin48 --trials 1000": 90,
    "packed -q 0 -p 0.3 -m 5:52 --trials 1000": 90,
    "packed -q 0:1:lin48 -p 0.3 --trials 1000": 145,
    "packed -q 0 -p 0.3 -r 0:0.47:lin48 --trials 1000": 135,
}
# The most launches there. These have 1,000 points, and must wait less often than once for each.
FINE_SWEEPS: dict[str, int] = {
    "packed -n 8 -k 2 --density 0.4 -p 0.1:0.9:lin1000 --trials 64": 500,
    "block -n 8 -k 2 --density 0.4 -p 0.1:0.9:lin1000 --trials 16": 500,
}
FINE_SWEEP_POINTS = 1000
# Kernels with less of a run's PTX are left out of its count, unless they are for the controls or the observables.
LEAST_SHARE = 0.03
# Observing uses the variant for any k.
NOT_COMPILED = r"ShortTracks<1, [1-8]>, events>"


@dataclasses.dataclass
class Resources:
    registers: int
    local_bytes: int


def variant_of(symbol: str) -> str:
    """Such as "packed_kernel<ShortTracks<1, 5>, nothing>", where the last part says what it counts."""
    name = subprocess.check_output(["c++filt", symbol], text=True)
    name = re.sub(r"void |ringmarch::detail::|\(anonymous namespace\)::| (?=>)", "", name)
    name = re.sub(r"\(Home\)(\d)", lambda home: ("registers", "shared", "global")[int(home[1])], name)
    name = re.sub(r"\(Counting\)(\d)", lambda counted: COUNTINGS[int(counted[1])], name)
    name = name.replace(", (Rules)0", "").replace("(Rules)1", "varied")
    return name[: name.rindex(">(") + 1]


def compile_log(source: str, architecture: int) -> str:
    includes = [f"-I{folder}" for folder in ("include", "host/library", "cuda", "cuda/platform")]
    options = ["-std=c++20", "-O3", "--expt-relaxed-constexpr", f"-arch=sm_{architecture}", "-cubin", "-Xptxas=-v"]
    command = [str(nvcc()), *options, *includes, source, "-o", os.devnull]
    return subprocess.check_output(command, cwd=ROOT, text=True, stderr=subprocess.STDOUT)


def assembly_log() -> str:
    """For sm_80, whose PTX the interpreter already has."""
    kernels = run_with("block -p 0.02 --max-steps 20 --trials 2").kernels
    ptx = "\n".join(next(kernel.ptx for kernel in kernels if "block_kernel" in kernel.symbol))
    with tempfile.NamedTemporaryFile("w", suffix=".ptx") as file:
        print(ptx, file=file, flush=True)
        command = [str(nvcc().with_name("ptxas")), "-v", "-arch=sm_80", file.name, "-o", os.devnull]
        return subprocess.check_output(command, text=True, stderr=subprocess.STDOUT)


def resources_in(log: str) -> dict[str, Resources]:
    pattern = r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) registers"
    return {
        variant_of(symbol): Resources(int(registers), int(stack) + int(spilled))
        for symbol, stack, spilled, registers in re.findall(pattern, log, re.DOTALL)
        if re.search("(block|packed)_kernelI", symbol)
    }


def resident_warps(kernel: Kernel, registers: int) -> int:
    """On a multiprocessor of sm_80: four quarters of 16,384 registers, and 164 KiB of which a block reserves 1."""
    warps = math.ceil(kernel.block_threads / 32)
    by_registers = 4 * (16384 // (32 * 8 * math.ceil(registers / 8))) // warps
    by_shared = 164 * 1024 // (128 * math.ceil((kernel.block_shared + 1024) / 128))
    return warps * min(32, 64 // warps, by_registers, by_shared)


def run_with(options: str, command: str = "run", machine: dict[str, str] | None = None) -> Run:
    words = [command, "--backend", "cuda", "--format", "json", "--kernel", *options.split()]
    return run_interpreted(words if "--estimator" in words else [*words, "--estimator", "plain"], machine)


def count(options: str, command: str = "run") -> tuple[float, Kernel]:
    run = run_with(options, command)
    counted = [
        kernel
        for kernel in run.kernels
        if run.share_of(kernel) >= LEAST_SHARE or re.search("controls|observables", kernel.symbol)
    ]
    return sum(kernel.sass()[1].total() for kernel in counted) / (run.steps() or math.nan), run.kernels[0]


def count_beside_run(options: str) -> tuple[float, float]:
    return count(f"{options} --max-steps 200")[0], count(f"{options} --at 0:200:10", "observe")[0]


def count_variants(options: str) -> list[float]:
    """The paper's model first."""
    return [count(f"{options} {variant}")[0] for variant in ("", *VARIANTS)]


def sweep_row(options: str) -> tuple[list[str], bool]:
    """Its cells, and whether it keeps to its limits. Its instructions are those of all kernels."""
    run = run_with(options, machine=SWEEPING_GPU)
    instructions = sum(kernel.sass()[1].total() for kernel in run.kernels) / (run.steps() or math.nan)
    waits = sum(run.waits)
    if options in SWEEPS:
        limit, holds = f"{SWEEPS[options]:g} instructions", instructions <= SWEEPS[options]
    else:
        limit = f"{FINE_SWEEPS[options]} launches"
        holds = run.launches() <= FINE_SWEEPS[options] and waits < FINE_SWEEP_POINTS
    lanes = f"{run.kernels[0].mean_active_lanes / 32:.0%}"
    cells = [f"`{options}`", figure_of(instructions), lanes, str(run.launches()), str(waits), limit]
    return cells, holds and run.waits.spinning == 0


def figure_of(instructions: float) -> str:
    return f"{instructions:,.0f}" if instructions >= 100 else f"{instructions:.3g}"


def print_table(headings: list[str], rows: list[list[str]]) -> None:
    for cells in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(cells) + " |")
    print()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="count registers for sm_80 alone, and variants when dense")
    quick = parser.parse_args().quick
    architectures = (80,) if quick else ARCHITECTURES
    varied_points = VARIED_POINTS[:2] if quick else VARIED_POINTS
    subprocess.run([ROOT / "scripts/ptxsim", "--version"], check=True, stdout=subprocess.DEVNULL)  # Builds it.
    nvdisasm()
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        compiles = [(80, pool.submit(assembly_log))] + [
            (architecture, pool.submit(compile_log, f"cuda/{kernel}_kernel.cu", architecture))
            for kernel in ("packed", "block")
            for architecture in architectures[1:]
        ]
        counts = dict(zip(LIMITS, pool.map(count, LIMITS), strict=True))
        controlled_options = [f"{options} --estimator controlled" for options in LIMITS]
        controlled = dict(zip(LIMITS, pool.map(count, controlled_options), strict=True))
        observed = dict(zip(OBSERVED, pool.map(count_beside_run, OBSERVED), strict=True))
        varied = dict(zip(varied_points, pool.map(count_variants, varied_points), strict=True))
        sweeps = list(pool.map(sweep_row, [*SWEEPS, *FINE_SWEEPS]))
    resources: dict[str, dict[int, Resources]] = {}
    for architecture, compiled in compiles:
        for variant, used in resources_in(compiled.result()).items():
            resources.setdefault(variant, {})[architecture] = used

    rows = []
    controlled_rows = []
    faults = []
    for options, (instructions, kernel) in counts.items():
        warps = resident_warps(kernel, resources[variant_of(kernel.symbol)][80].registers)
        most_instructions, fewest_warps, most_with_controls = LIMITS[options]
        if not instructions <= most_instructions or warps < fewest_warps:
            faults.append(f"past its limits: {options}")
        lanes = f"{kernel.mean_active_lanes / 32:.0%}"
        shared = f"{kernel.block_shared:,}"
        rows.append([f"`{options}`", figure_of(instructions), f"{most_instructions:,g}", lanes, shared, str(warps)])

        with_controls, twin = controlled[options]
        if not with_controls <= most_with_controls:
            faults.append(f"past its limits: {options} --estimator controlled")
        twin_warps = resident_warps(twin, resources[variant_of(twin.symbol)][80].registers)
        added = f"{with_controls / instructions - 1:+.0%}"
        limit = f"{most_with_controls:,g}"
        controlled_rows.append([f"`{options}`", figure_of(with_controls), added, limit, str(twin_warps)])
    print_table(["`--kernel`", "instructions", "limit", "lanes", "shared bytes a block", "resident warps"], rows)
    print_table(
        ["`--estimator controlled --kernel`", "instructions", "added", "limit", "resident warps"], controlled_rows
    )
    print_table(
        ["`--kernel`", "`run`", "`observe`"],
        [[f"`{options}`", *map(figure_of, both)] for options, both in observed.items()],
    )
    faults += [
        f"past its limits: observe {name}" for name, (run, observe) in observed.items() if not observe <= 2 * run
    ]

    print_table(
        ["`--kernel`", "plain", *(f"`{variant}`" for variant in VARIANTS)],
        [
            [f"`{options}`", figure_of(plain), *(f"{one / plain:.2f}" for one in others)]
            for options, (plain, *others) in varied.items()
        ],
    )
    faults += [f"past its limits: a variant of {name}" for name, own in varied.items() if not max(own) <= 2 * own[0]]

    print_table(["`--kernel`", "instructions", "lanes", "launches", "waits", "limit"], [cells for cells, _ in sweeps])
    faults += [f"past its limits: {cells[0]}" for cells, holds in sweeps if not holds]

    def registers_of(name: str) -> str:
        if re.search(NOT_COMPILED, name):
            return "-"
        return ", ".join(str(one.registers) for one in resources[name].values())

    plain_names = sorted(name.removesuffix(", nothing>") for name in resources if name.endswith(", nothing>"))
    print_table(
        ["kernel", f"registers on sm_{', '.join(map(str, architectures))}", "with controls", "observing"],
        [[f"`{name}>`", *(registers_of(f"{name}, {counted}>") for counted in COUNTINGS)] for name in plain_names],
    )

    for name, own in resources.items():
        faults += [f"local memory on sm_{number}: {name}" for number, one in own.items() if one.local_bytes > 0]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
