"""Estimates the machine instructions (SASS) that a kernel would issue on sm_80, from the interpreter's counts.

Each basic block of the SASS is taken to run as often as the median of the PTX lines that it was made from.
"""

import collections
import functools
import json
import pathlib
import re
import statistics
import subprocess
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
# Which unit of a multiprocessor takes an instruction; those not named go to the integer ALU.
UNITS = {
    "multiplier": "IMAD",
    "memory": "LD[SGL]?|ST[SGL]?|ATOM[SG]?|RED|SHFL",
    "constant": "U?LDC",
    "uniform": "U[A-Z0-9]+|R2UR|S2UR",
    "slow": "BREV|POPC|FLO|MUFU|I2F|F2I|C?S2R",
    "control": "BRA|BSSY|BSYNC|BREAK|BAR|WARPSYNC|YIELD|EXIT|CALL|RET|NOP",
}

SassBlock = list[tuple[int, str]]  # For each instruction, its line of the PTX and its opcode.


@functools.cache
def nvcc() -> pathlib.Path:
    """The one that build/ was configured with."""
    commands = json.loads((ROOT / "build/compile_commands.json").read_text())
    words = next(one["command"] for one in commands if one["file"].endswith(".cu")).split()
    return pathlib.Path(next(word for word in words if word.endswith("nvcc"))).resolve()


@functools.cache
def nvdisasm() -> pathlib.Path:
    beside_nvcc = nvcc().with_name("nvdisasm")
    if beside_nvcc.exists():
        return beside_nvcc
    folder = subprocess.check_output([ROOT / "scripts/setup-tool", "nvdisasm"], text=True)
    return pathlib.Path(folder.strip(), "nvdisasm")


def disassemble(ptx: list[str], symbol: str, lines: set[int]) -> str:
    """A kernel's machine code, in which the lines of the PTX stand for source lines."""
    text = "\n".join(
        f".loc 1 {number} 0\n{line}" if number in lines else line
        for number, line in enumerate(ptx, 1)
        if not re.match(r"\s*\.(loc|file)\s", line)
    )
    # A loop that ptxas unrolled would be counted once for each copy.
    rolled = text.replace(".address_size 64", '.address_size 64\n.pragma "nounroll";\n.file 1 "ptx"')
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, "k.ptx").write_text(rolled)
        options = ["-arch=sm_80", "-lineinfo", "-e", symbol, "k.ptx", "-o", "k.cubin"]
        subprocess.check_call([nvcc().with_name("ptxas"), *options], cwd=folder)
        return subprocess.check_output([nvdisasm(), "-c", "--print-line-info", "k.cubin"], cwd=folder, text=True)


def basic_blocks(listing: str) -> list[SassBlock]:
    blocks: list[SassBlock] = [[]]
    source = 0
    for line in listing.splitlines():
        if found := re.search(r'//## File ".*ptx", line (\d+)', line):
            source = int(found[1])
        elif re.match(r"\$.*:", line):
            source = 0  # A routine of ptxas's own, such as a long division, whose runs nothing counted.
        if found := re.match(r"\s+/\*[0-9a-f]+\*/\s+(?:@\S+\s+)?([A-Z0-9]+)", line):
            blocks[-1].append((source, found[1]))
        if line.endswith(":") or (found and found[1] in ("BRA", "EXIT", "RET", "BREAK")):
            blocks.append([])
    return [block for block in blocks if block]


def estimate_sass(
    ptx: list[str], symbol: str, issues: dict[int, int]
) -> tuple[collections.Counter[int], collections.Counter[str]]:
    """Machine instructions issued, by line of the PTX and by unit. `issues` says how often each line ran."""
    by_line: collections.Counter[int] = collections.Counter()
    by_unit: collections.Counter[str] = collections.Counter()
    for block in basic_blocks(disassemble(ptx, symbol, set(issues))):
        runs = statistics.median_high(issues.get(line, 0) for line, _ in block)
        for line, opcode in block:
            by_line[line] += runs
            unit = next((unit for unit, names in UNITS.items() if re.fullmatch(names, opcode)), "integer_alu")
            by_unit[unit] += runs
    return by_line, by_unit
