#!/usr/bin/env python3
"""Prints how the cost of a step grows with n and with k, from runs that take turns on one core."""

from timed_runs import Point, Ringmarch, parser_for, print_table, spread, take_turns

FACTORS = [1, 10, 100, 1000, 10_000]
FEW_TRIALS = 4


def point_of(n: int, k: int) -> Point:
    return {"n": n, "k": k, "density": 0.5, "p": 0.02, "max_steps": 200}


def main() -> None:
    arguments = parser_for(__doc__).parse_args()
    ringmarch = Ringmarch(arguments.program, arguments.vector_target)
    plain_words = Ringmarch(arguments.program, "scalar")
    for sizes in ([(30 * factor, 5) for factor in FACTORS], [(30, 5 * factor) for factor in FACTORS]):
        entries = {f"{n:,} by {k:,}": (ringmarch, point_of(n, k)) for n, k in sizes}
        runs = take_turns(entries, arguments.turns, arguments.seconds)
        costs = [[1e9 / run.rate for run in own] for own in runs.values()]
        growth = [
            spread([after / before for before, after in zip(costs[size], costs[size + 1], strict=True)])
            for size in range(len(sizes) - 1)
        ]
        print_table([["n by k", *runs], ["ns a step", *map(spread, costs)], ["times the size before", "", *growth]])

        largest = point_of(*sizes[-1])
        few = take_turns(
            {"vectors": (ringmarch, largest), "scalar": (plain_words, largest)}, arguments.turns, 0, FEW_TRIALS
        )
        gains = [vector.rate / scalar.rate for vector, scalar in zip(*few.values(), strict=True)]
        cost = spread([1e9 / run.rate for run in few["vectors"]])
        print(f"{FEW_TRIALS} trials of the largest: {cost} ns a step, {spread(gains)} times as fast as scalar.\n")


if __name__ == "__main__":
    main()
