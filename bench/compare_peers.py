#!/usr/bin/env python3
"""Runs ringmarch and the models of bench/peers in turns on one core, and prints their speeds as tables.

It installs Numba and Mesa from PyPI into build/peers, and fails if a mean of T disagrees with ringmarch's.
"""

import argparse
import math
import statistics
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

from timed_runs import ROOT, Contender, Peer, Point, Ringmarch, Run, parser_for, print_table, spread, take_turns

PACKAGES = ["mesa==3.*", "networkx", "numba"]
POINTS: dict[str, Point] = {
    "wide-q1": {"k": 30},
    "wide-q0": {"k": 30, "q": 0},
    "sparse-q1": {"p": 0.02},
    "dense-q1": {"density": 0.5, "p": 0.02},
    "sparse-q0": {"q": 0, "p": 0.02},
    "dense-p0.5": {"density": 0.5, "p": 0.5},
    "sparse-p1e-4": {"p": 1e-4},
    "dense-p1e-4": {"density": 0.5, "p": 1e-4},
}
TOO_SLOW = {"Mesa": ["sparse-p1e-4", "dense-p1e-4"]}  # A trial would take it about a minute.
MOST_STANDARD_ERRORS = 4.5
HALF_WIDTH = 0.001
Z_95 = statistics.NormalDist().inv_cdf(0.975)

Results = dict[str, list[Run]]


def python_of_peers() -> Path:
    folder = ROOT / "build/peers"
    python, stamp = folder / "bin/python", folder / "installed"
    if not stamp.exists() or stamp.read_text() != " ".join(PACKAGES):
        print(f"will install {' '.join(PACKAGES)} from PyPI into {folder}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *PACKAGES]
        if subprocess.run(install, stdout=sys.stderr).returncode != 0:
            sys.exit("pip could not install the peers' packages")
        stamp.write_text(" ".join(PACKAGES))
    return python


def pooled_mean(runs: Sequence[Run]) -> float:
    return sum(run.mean * run.finished for run in runs) / sum(run.finished for run in runs)


def variance_a_trial(runs: Sequence[Run]) -> float:
    return statistics.fmean(run.se**2 * run.finished for run in runs)


def standard_errors_apart(runs: Sequence[Run], trusted: Sequence[Run]) -> float:
    """The spread of T comes from the trusted runs, since a slow peer has too few trials to tell it."""
    inverse_trials = sum(1 / sum(run.finished for run in one) for one in (runs, trusted))
    return (pooled_mean(runs) - pooled_mean(trusted)) / math.sqrt(variance_a_trial(trusted) * inverse_trials)


def steps_to_interval(runs: Sequence[Run]) -> float:
    trials = variance_a_trial(runs) * (Z_95 / HALF_WIDTH / pooled_mean(runs)) ** 2
    return trials * sum(run.steps for run in runs) / sum(run.finished for run in runs)


def print_tables(results: dict[str, Results], peers: Sequence[str]) -> None:
    plain = ["ringmarch", *peers]
    speeds = [["million steps a second", *plain, *(f"ringmarch over {peer}" for peer in peers)]]
    times = [["seconds to ±0.1%", "ringmarch", "its plain estimator", *peers]]
    medians: dict[str, list[float]] = {peer: [] for peer in peers}
    for point, runs in results.items():
        ratios = {
            peer: [own.rate / other.rate for own, other in zip(runs["ringmarch"], runs[peer], strict=True)]
            for peer in peers
            if peer in runs
        }
        for peer, own in ratios.items():
            medians[peer].append(statistics.median(own))
        rates = [[run.rate / 1e6 for run in runs.get(name, [])] for name in plain]
        speeds.append([f"`{point}`", *map(spread, [*rates, *(ratios.get(peer, []) for peer in peers)])])
        steps = {"controlled": steps_to_interval(runs["controlled"])}
        steps |= dict.fromkeys(plain, steps_to_interval(runs["ringmarch"]))
        times.append(
            [f"`{point}`", *(spread([steps[name] / run.rate for run in runs.get(name, [])]) for name in steps)]
        )
    means = [spread([statistics.geometric_mean(own)] if own else []) for own in medians.values()]
    print_table([*speeds, ["geometric mean", *[""] * len(plain), *means]])
    print_table(times)


def check_means(results: dict[str, Results]) -> None:
    distances = {
        f"{name} at {point}": abs(standard_errors_apart(own, runs["ringmarch"]))
        for point, runs in results.items()
        for name, own in runs.items()
    }
    wrong = [f"{name} by {apart:.1f}" for name, apart in distances.items() if apart > MOST_STANDARD_ERRORS]
    if wrong:
        sys.exit(f"means differ from ringmarch's, in standard errors: {', '.join(wrong)}")
    print(f"All means agree with ringmarch's, within {max(distances.values()):.1f} standard errors.")


def read_arguments() -> argparse.Namespace:
    parser = parser_for(__doc__)
    parser.add_argument("--points", nargs="+", choices=POINTS, default=list(POINTS))
    parser.add_argument("--peers", nargs="*", choices=["Numba", "Mesa"], default=["Numba", "Mesa"])
    parser.add_argument(
        "--also", nargs="+", type=Path, default=[], metavar="PROGRAM", help="others with the peers' keys and output"
    )
    return parser.parse_args()


def main() -> None:
    arguments = read_arguments()
    peers: dict[str, Contender] = {
        name: Peer([python_of_peers(), ROOT / f"bench/peers/{name.lower()}_model.py"]) for name in arguments.peers
    }
    peers |= {program.name: Peer([program.resolve()]) for program in arguments.also}
    contenders = {
        "controlled": Ringmarch(arguments.program, arguments.vector_target, "controlled"),
        "ringmarch": Ringmarch(arguments.program, arguments.vector_target),
        **peers,
    }
    results = {}
    for point in arguments.points:
        print(f"running {point}", file=sys.stderr)
        entries = {
            name: (contender, POINTS[point])
            for name, contender in contenders.items()
            if point not in TOO_SLOW.get(name, [])
        }
        results[point] = take_turns(entries, arguments.turns, arguments.seconds)
    print_tables(results, list(peers))
    check_means(results)


if __name__ == "__main__":
    main()
