#!/usr/bin/env python3
"""Prints what one rare erratic locust costs a CPU, in ordinary steps of the same arena, from runs that take turns.

It charges a run's whole time to its erratic locusts, of which there are p times m times the steps.
"""

from timed_runs import Ringmarch, parser_for, print_table, spread, take_turns

POINTS = [(18, 1e-4), (76, 1e-4), (70, 1e-5)]
ORDINARY_P = 0.02


def main() -> None:
    arguments = parser_for(__doc__).parse_args()
    program = Ringmarch(arguments.program, arguments.vector_target)
    rows = [["`run`", "ns an erratic locust", "in ordinary steps"]]
    for locusts, p in POINTS:
        entries = {name: (program, {"m": locusts, "p": own}) for name, own in (("rare", p), ("ordinary", ORDINARY_P))}
        runs = take_turns(entries, arguments.turns, arguments.seconds)
        seconds = [1 / (run.rate * p * locusts) for run in runs["rare"]]
        steps = [own * run.rate for own, run in zip(seconds, runs["ordinary"], strict=True)]
        rows.append([f"`-m {locusts} -p {p:g}`", spread([1e9 * own for own in seconds]), spread(steps)])
    print_table(rows)


if __name__ == "__main__":
    main()
