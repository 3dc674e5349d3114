#!/usr/bin/env python3
"""How often the 95% interval of a default run holds the true mean, over many seeds.

It gives the figures of docs/statistics.md: at points where intervals are hard to get right, or at random ones.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

# The last true mean is exact. The others are estimates, with standard errors of up to about 1%.
CASES = [
    ("-p 0.9999 --precision 1%", 119.14),
    ("-p 0.99999 --precision 10%", 138.3),
    ("--density 0.15 -p 0.999999 --trials 30000", 136.1),
    ("--density 0.5 -p 0.02 -r 1e-6 --precision 1%", 666.3),
    ("-n 5 -k 3 --density 0.7 -p 0.95 --quorum 0.9 --start-clockwise 0.97", 0.718),
    ("-n 10 -k 2 -p 0.02 --density 0.15 --backing 0.999", 109),
    ("-n 10 -k 2 -p 0.02 --density 0.15 --backing 0.999 --trials 1000", 109),
    ("-m 2 -k 30 --trials 30", 0.0373),
    ("-n 8 -k 2 --density 0.3 -p 0.1 -r 1e-5 --trials 1000", 208.6),
    ("-n 10 -k 1 --density 0.999 -r 0.9999 --trials 1000", 119.7),
    (f"--layout {'>' * 19}< --trials 30", 19),
]
# A random point has each of these with a chance of one in four.
VARIANTS: dict[str, list[float | str]] = {
    "-q": [0, 0.5, 0.9],
    "-r": [0.01, 0.1, 0.5],
    "--start-clockwise": [0.03, 0.3, 0.7, 0.9],
    "--clockwise-wins": [0.3, 0.45, 0.55, 0.9],
    "--backing": [0.3, 0.7, 0.95, 1],
    "--reversal": [0.001, 0.01, 0.05],
    "--sight": [1, 2, 3, 5],
    "--quorum": [0.6, 0.75, 0.9],
    "--until": ["clockwise", "counterclockwise"],
}
# Of the run that stands for the truth at a random point, as a multiple of a default one.
TRUTH_FACTOR = 100
MOST_STEPS_A_TRIAL = 1000

Point = dict[str, Any]


def point_of(program: str, options: str, seed: int) -> Point:
    words = [program, "run", *options.split(), "--seed", str(seed), "--threads", "1", "--format", "json"]
    point: Point = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["points"][0]
    return point


def points_of(program: str, options: str, seeds: Iterable[int]) -> list[Point]:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(lambda seed: point_of(program, options, seed), seeds))


def covers(point: Point, true_mean: float) -> bool:
    """A lower limit has no upper end."""
    return bool((point["ci_low"] or 0) <= true_mean and (point["ci_high"] is None or true_mean <= point["ci_high"]))


def print_hard_points(program: str, seeds: int) -> None:
    print("| `ringmarch run` | true mean | covered | doubtful | median trials |\n| --- | --- | --- | --- | --- |")
    for options, true_mean in CASES:
        points = points_of(program, options, range(seeds))
        covered = statistics.mean(covers(point, true_mean) for point in points)
        doubtful = statistics.mean(point["doubtful"] is not None for point in points)
        trials = statistics.median_low(point["trials"] for point in points)
        print(f"| `{options}` | {true_mean} | {covered:.1%} | {doubtful:.0%} | {trials:,} |", flush=True)


def random_options(draws: random.Random) -> str:
    n, k = draws.randint(3, 20), draws.randint(1, 4)
    start = draws.choice([f"--density {draws.uniform(0.1, 0.8):.2f}", f"-m {draws.randint(2, n * k)}"])
    variants = (f"{flag} {draws.choice(values)}" for flag, values in VARIANTS.items() if draws.random() < 0.25)
    return f"-n {n} -k {k} {start} -p {draws.choice([0, 0.02, 0.1, 0.3, 0.6, 0.95])} {' '.join(variants)}"


def print_random_points(program: str, seeds: int, count: int) -> None:
    """Those without a mean, with an exact one or with slow trials are passed over."""
    draws = random.Random(1)
    shares: list[float] = []
    while len(shares) < count:
        options = random_options(draws)
        probe = point_of(program, f"{options} --trials 100 --max-steps {100 * MOST_STEPS_A_TRIAL}", 0)
        if not probe["se"] or probe["steps"] > 100 * MOST_STEPS_A_TRIAL:
            continue
        truth = point_of(program, f"{options} --trials {10_000 * TRUTH_FACTOR}", seeds)
        if not truth["se"]:
            continue
        points = points_of(program, options, range(seeds))
        shares.append(statistics.mean(covers(point, truth["mean"]) for point in points))
        print(f"{shares[-1]:6.1%} {truth['estimator']:10} {options}", flush=True)
    print(f"{statistics.mean(shares):.1%} of {count * seeds:,} runs cover, and {min(shares):.0%} at the worst point")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/ringmarch")
    parser.add_argument("--seeds", type=int, default=400)
    parser.add_argument("--random", type=int, metavar="POINTS", help="try so many random points instead")
    arguments = parser.parse_args()
    if arguments.random:
        print_random_points(arguments.program, arguments.seeds, arguments.random)
    else:
        print_hard_points(arguments.program, arguments.seeds)


if __name__ == "__main__":
    main()
