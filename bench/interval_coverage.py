#!/usr/bin/env python3
"""How often the 95% interval of a run holds the true mean, over many seeds, where intervals are hard to get right.

It gives the figures of docs/statistics.md, in about half an hour of one core.
"""

import argparse
import json
import os
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from typing import Any

# The last true mean is exact. The others are estimates, with standard errors of up to about 0.5%.
CASES = [
    ("-p 0.9999 --precision 1% --estimator controlled", 119.14),
    ("-p 0.99999 --precision 10%", 138.3),
    ("--density 0.15 -p 0.999999 --trials 30000", 136.1),
    ("--density 0.5 -p 0.02 -r 1e-6 --precision 1% --estimator controlled", 666.3),
    ("-m 2 -k 30 --trials 30", 0.0373),
    ("-n 8 -k 2 --density 0.3 -p 0.1 -r 1e-5 --trials 1000", 208.6),
    ("-n 10 -k 1 --density 0.999 -r 0.9999 --trials 1000", 119.7),
    (f"--layout {'>' * 19}< --trials 30", 19),
]


def point_of(program: str, options: str, seed: int) -> dict[str, Any]:
    words = [program, "run", *options.split(), "--seed", str(seed), "--threads", "1", "--format", "json"]
    point: dict[str, Any] = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["points"][0]
    return point


def row_of(program: str, options: str, true_mean: float, seeds: int) -> str:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        points = list(pool.map(lambda seed: point_of(program, options, seed), range(seeds)))
    covered = sum(point["ci_low"] <= true_mean <= point["ci_high"] for point in points)
    doubtful = sum(point.get("doubtful") is not None for point in points)
    trials = statistics.median_low(point["trials"] for point in points)
    return f"| `{options}` | {true_mean} | {covered / seeds:.1%} | {doubtful / seeds:.0%} | {trials:,} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/ringmarch")
    parser.add_argument("--seeds", type=int, default=400)
    arguments = parser.parse_args()
    print("| `ringmarch run` | true mean | covered | doubtful | median trials |\n| --- | --- | --- | --- | --- |")
    for options, true_mean in CASES:
        print(row_of(arguments.program, options, true_mean, arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
