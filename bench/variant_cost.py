#!/usr/bin/env python3
"""Prints a CPU's steps a second with each variant, as a share of the paper's model's, from runs that take turns."""

from timed_runs import Point, Ringmarch, parser_for, print_table, spread, take_turns

# The limit keeps a goal that reversals put out of reach from taking all the time.
POINTS: list[Point] = [{"density": density, "p": 0.02, "max_steps": 10_000} for density in (0.1, 0.5)]
VARIANTS = [
    ("start_clockwise", 0.7),
    ("clockwise_wins", 0.55),
    ("backing", 0.5),
    ("reversal", 0.01),
    ("reversal", 0.1),
    ("reversal", 0.3),
    ("sight", 3),
    ("sight", 20),
    ("quorum", 0.9),
]


def main() -> None:
    arguments = parser_for(__doc__).parse_args()
    program = Ringmarch(arguments.program, arguments.vector_target)
    rows = [["variant", "sparse", "dense"]]
    for key, value in VARIANTS:
        rows.append([f"`--{key.replace('_', '-')} {value}`"])
        for point in POINTS:
            entries = {"plain": (program, point), "varied": (program, {**point, key: value})}
            runs = take_turns(entries, arguments.turns, arguments.seconds)
            rows[-1].append(spread([own.rate / plain.rate for plain, own in zip(*runs.values(), strict=True)]))
    print_table(rows)


if __name__ == "__main__":
    main()
