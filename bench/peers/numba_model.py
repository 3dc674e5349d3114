#!/usr/bin/env python3
"""docs/model.md in NumPy and Numba, on one thread, for n <= 62.

A track is two words, one for each heading, so that it marches in a few shifts. Erratic locusts are found by
geometric skips, and tracks with one heading skip the look.

Needs Numba.   numba_model.py n=30 k=5 density=0.1 p=0.02 trials=2000
Keys: n k density locusts start q p r until trials seed max_steps.
"""

import math
import sys
import time
from collections.abc import Callable

import numpy as np
from numba import njit
from numba.core.types import Type
from numba.core.typing import Signature
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from peer_io import CENSORED, NEVER, Settings, read_settings, report

Words = NDArray[np.int64]  # an arena is [track, heading]; heading 0 is '>', and bit x is cell x
State = NDArray[np.uint64]
inline = njit(forceinline=True, error_model="numpy", _nrt=False)  # no reference counts in the hot loop


@intrinsic
def popcount(_typing: object, word: Type) -> tuple[Signature, Callable[..., object]]:
    return word(word), lambda _context, builder, _signature, args: builder.ctpop(args[0])


@inline
def bits(rng: State) -> int:
    """63 fair coins, by SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    z = (rng[0] ^ rng[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ z >> np.uint64(31)) >> np.uint64(1))  # type: ignore[return-value]


@inline
def uniform(rng: State) -> float:
    return (bits(rng) >> 10) * 2.0**-53


@inline
def skip(rng: State, log_miss: float) -> int:
    """Failures before the next success."""
    return int(min(math.log(1.0 - uniform(rng)) / log_miss, 2.0**62)) if log_miss < 0 else 1 << 62


@inline
def thin(rng: State, word: int, chance: float) -> int:
    """Keeps each bit with a chance."""
    kept = word if chance >= 1 else 0
    while word and 0 < chance < 1:
        kept |= word & -word if uniform(rng) < chance else 0
        word &= word - 1
    return kept


@inline
def rotate(word: int, by: int, n: int) -> int:
    return (word << by | word >> (n - by)) & ((1 << n) - 1)


@inline
def nearest(cw: int, ccw: int, x: int, n: int) -> tuple[int, int]:
    """The headings of the first locusts clockwise and counterclockwise of x, on a track with a locust elsewhere."""
    others, ccw = rotate(cw | ccw, n - x, n) & ~1, rotate(ccw, n - x, n)
    return ccw >> trailing_zeros(others) & 1, ccw >> (63 - leading_zeros(others)) & 1


@inline
def march(rng: State, cw: int, ccw: int, n: int, q: float, r: float) -> tuple[int, int, int]:
    """The track after the march, and the cells of those that are threatened and willing to switch."""
    empty = ~(cw | ccw)
    to_cw = rotate(cw & ~thin(rng, cw, r), 1, n) & empty
    to_ccw = rotate(ccw & ~thin(rng, ccw, r), n - 1, n) & empty
    if not (cw and ccw):
        return cw ^ to_cw ^ rotate(to_cw, n - 1, n), ccw ^ to_ccw ^ rotate(to_ccw, 1, n), 0
    coins = bits(rng)  # a contested cell is empty and a conflict's is not, so no coin serves twice
    to_cw, to_ccw = to_cw & ~(to_ccw & coins), to_ccw & ~(to_cw & ~coins)
    conflicts = cw & rotate(ccw, n - 1, n)
    flips = conflicts & coins | rotate(conflicts & ~coins, 1, n)
    cw, ccw = cw ^ to_cw ^ rotate(to_cw, n - 1, n), ccw ^ to_ccw ^ rotate(to_ccw, 1, n)
    threatened, heads = 0, cw & ~conflicts if q > 0 else 0
    if heads:  # a carry runs from each '>' over the gap to its front; marching keeps who faces whom
        gaps = ~(cw | ccw) & ((1 << n) - 1)
        total = gaps + rotate(heads, 1, n)
        fronts = (total + (total >> n)) & ccw
        while fronts:
            front = fronts & -fronts
            fronts ^= front
            threatened |= front | 1 << (63 - leading_zeros(cw & (front - 1) or cw))
    return cw ^ flips, ccw ^ flips, thin(rng, threatened, q)


@inline
def may_enter(arena: Words, x: int, y: int, heading: int, erratic: bool, n: int) -> bool:
    if y < 0 or y >= len(arena):
        return False
    cw, ccw = arena[y, 0], arena[y, 1]
    if (cw | ccw) >> x & 1:
        return False
    if erratic or not cw | ccw:
        return True
    right, left = nearest(cw, ccw, x, n)
    return right == heading and left == heading and not (rotate(cw, 1, n) | rotate(ccw, n - 1, n)) >> x & 1


@inline
def switch_tracks(rng: State, arena: Words, movers: Words, moves: Words, aims: Words, n: int) -> None:
    """movers is [track, rational or erratic]. aims is [track, from below or from above or rational headings]."""
    count = 0
    for y in range(len(arena)):
        word = movers[y, 0] | movers[y, 1]
        while word:
            x = trailing_zeros(word)
            word &= word - 1
            heading, erratic = arena[y, 1] >> x & 1, movers[y, 1] >> x & 1 == 1
            up, down = may_enter(arena, x, y + 1, heading, erratic, n), may_enter(arena, x, y - 1, heading, erratic, n)
            if up or down:
                to = y + 1 if up and not (down and bits(rng) & 1) else y - 1
                spared = 1 << heading if not erratic and not arena[to, 0] | arena[to, 1] else 0
                aims[to, 2] |= spared
                moves[count, 0], moves[count, 1], moves[count, 2], moves[count, 3] = x, y, to, spared
                count += 1
    for i in range(count):
        if not (moves[i, 3] and aims[moves[i, 2], 2] == 3):
            aims[moves[i, 2], int(moves[i, 1] > moves[i, 2])] |= 1 << moves[i, 0]
    for i in range(count):
        to = moves[i, 2]
        below, above = aims[to, 0], aims[to, 1]
        if below | above:
            coins = bits(rng) if below & above else 0
            for y, going in ((to - 1, below & ~(above & coins)), (to + 1, above & ~(below & ~coins))):
                for heading in range(2 if going else 0):
                    moved = arena[y, heading] & going
                    arena[y, heading] ^= moved
                    arena[to, heading] |= moved
        aims[to, 0] = aims[to, 1] = aims[to, 2] = 0


@inline
def place(rng: State, arena: Words, n: int, density: float, locusts: int) -> None:
    arena[:] = 0
    while locusts > 0:
        y, x = divmod(int(uniform(rng) * n * len(arena)), n)
        locusts -= ~arena[y, 0] >> x & 1
        arena[y, 0] |= 1 << x
    log_miss = math.log1p(-density)
    for y in range(len(arena)):
        word = arena[y, 0]
        while locusts < 0 and not (word & (word - 1) or (word and n == 1)):
            word, x = 0, skip(rng, log_miss)
            while x < n:
                word |= 1 << x
                x += 1 + skip(rng, log_miss)
        coins = bits(rng)
        arena[y, 0], arena[y, 1] = word & coins, word & ~coins


@inline
def is_locked(arena: Words, n: int, p: float, r: float) -> bool:
    full, first = (1 << n) - 1, arena[0, 0] | arena[0, 1]
    locked = first == full or (r == 0 and n % 2 == 0 and (first == full // 3 or first == full // 3 * 2))
    for y in range(len(arena) if locked else 0):
        locked &= arena[y, 0] | arena[y, 1] == first
    return locked or p == 0


@njit(error_model="numpy")
def run(s: Settings, layout: Words) -> tuple[Words, int]:
    """T of each trial, or NEVER, or CENSORED; and the steps done."""
    n, k, q, p, r, is_global = s.n, s.k, s.q if s.k > 1 else 0.0, s.p, s.r, s.until == "global"
    rng = np.full(1, s.seed, np.uint64)
    rng[0] = bits(rng)
    arena, movers, aims = np.zeros((k, 2), np.int64), np.zeros((k, 2), np.int64), np.zeros((k, 3), np.int64)
    moves, times, steps = np.zeros((n * k, 4), np.int64), np.zeros(s.trials, np.int64), 0
    log_miss = math.log1p(-p)
    wait = skip(rng, log_miss)  # locusts until the next erratic one
    for trial in range(s.trials):
        if s.start:
            arena[:] = layout
        else:
            place(rng, arena, n, s.density, s.locusts)
        t = 0
        while True:
            any_cw, any_ccw, mixed = 0, 0, False
            for y in range(k):
                any_cw, any_ccw = any_cw | arena[y, 0], any_ccw | arena[y, 1]
                mixed |= (arena[y, 0] != 0) & (arena[y, 1] != 0)
            finished = not (any_cw and any_ccw) if is_global else not mixed
            never = not finished and not mixed and is_locked(arena, n, p, r)
            if finished or never or t == s.max_steps:
                times[trial] = t if finished else NEVER if never else CENSORED
                break
            anyone = 0
            for y in range(k):
                cw, ccw, rational = march(rng, arena[y, 0], arena[y, 1], n, q, r)
                erratic, count = 0, popcount(cw | ccw) if p > 0 else 0
                while wait < count:
                    word = cw | ccw
                    for _ in range(wait):
                        word &= word - 1
                    erratic |= word & -word
                    wait += 1 + skip(rng, log_miss)
                wait -= count
                arena[y, 0], arena[y, 1], movers[y, 0], movers[y, 1] = cw, ccw, rational, erratic
                anyone |= rational | erratic
            if anyone:
                switch_tracks(rng, arena, movers, moves, aims, n)
            t += 1
        steps += t
    return times, steps


def main() -> None:
    s = read_settings(default_trials=1000)
    if s.n > 62:
        sys.exit("n must be at most 62")
    layout = np.array(
        [
            [sum(1 << x for x, mark in enumerate(track) if mark == heading) for heading in "><"]
            for track in s.start.split("/")
        ],
        np.int64,
    )
    run(s._replace(trials=0), layout)  # compiles
    began = time.process_time()
    times, steps = run(s, layout)
    cpu_seconds = time.process_time() - began
    report(times.tolist(), steps, cpu_seconds)


if __name__ == "__main__":
    main()
