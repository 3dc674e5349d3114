#!/usr/bin/env python3
"""docs/model.md as a Mesa user would write it: an agent a locust, staged activation, a cell grid.

Needs Mesa 3.   mesa_model.py n=30 k=5 density=0.1 p=0.02 trials=20
Keys: n k density locusts start q p r until trials seed max_steps.
"""

from __future__ import annotations

import time
from collections import defaultdict

import mesa
from mesa.discrete_space import Cell, CellAgent, OrthogonalVonNeumannGrid

from peer_io import CENSORED, NEVER, Settings, read_settings, report


class Locust(CellAgent):
    model: Ring

    def __init__(self, model: Ring, cell: Cell, heading: int) -> None:
        super().__init__(model)
        self.cell, self.heading = cell, heading
        self.threatened = self.erratic = False

    def look(self) -> None:
        ring, (x, y) = self.model, self.cell.coordinate
        front, distance = ring.first(x, y, self.heading)
        opposed = front is not None and front.heading != self.heading
        self.threatened = opposed and distance > 1
        if opposed and distance == 1 and self.heading == 1:
            ring.conflicts.append((self, front))  # type: ignore[arg-type]
        if distance > 1 and self.random.random() >= ring.settings.r:
            ring.claims[ring.at(x + self.heading, y)].append(self)

    def aim_at_track(self) -> None:
        ring, (x, y) = self.model, self.cell.coordinate
        self.erratic = self.random.random() < ring.settings.p
        if not self.erratic and not (self.threatened and self.random.random() < ring.settings.q):
            return
        free = [ring.at(x, to) for to in (y - 1, y + 1) if 0 <= to < ring.settings.k and ring.at(x, to).is_empty]
        if cells := [cell for cell in free if self.erratic or self.is_safe(cell)]:
            ring.claims[self.random.choice(cells)].append(self)

    def is_safe(self, cell: Cell) -> bool:
        ahead, _ = self.model.first(*cell.coordinate, self.heading)  # type: ignore[call-arg]
        behind, distance = self.model.first(*cell.coordinate, -self.heading)  # type: ignore[call-arg]
        return ahead is None or behind is None or (ahead.heading == behind.heading == self.heading and distance > 1)


class Ring(mesa.Model):
    def __init__(self, settings: Settings, seed: int) -> None:
        super().__init__(rng=seed)
        self.settings = settings
        self.grid = OrthogonalVonNeumannGrid((settings.n, settings.k), capacity=1, random=self.random)
        self.claims: dict[Cell, list[Locust]] = defaultdict(list)
        self.conflicts: list[tuple[Locust, Locust]] = []
        self.place()

    def place(self) -> None:
        s = self.settings
        if s.start:
            for i, mark in enumerate(s.start.replace("/", "")):
                if mark != ".":
                    Locust(self, self.at(i, i // s.n), 1 if mark == ">" else -1)
            return
        cells = self.random.sample(list(self.grid.all_cells), max(s.locusts, 0))
        for y in range(s.k if s.locusts < 0 else 0):
            track: list[Cell] = []
            while len(track) < min(2, s.n):
                track = [self.at(x, y) for x in range(s.n) if self.random.random() < s.density]
            cells += track
        for cell in cells:
            Locust(self, cell, self.random.choice((1, -1)))

    def at(self, x: int, y: int) -> Cell:
        return self.grid[x % self.settings.n, y]

    def first(self, x: int, y: int, direction: int) -> tuple[Locust | None, int]:
        """The first locust from x in a direction, and how far it is."""
        for distance in range(1, self.settings.n + 1):
            if not (cell := self.at(x + direction * distance, y)).is_empty:
                return cell.agents[0], distance
        return None, 0

    def move_claimants(self) -> None:
        for cell, claimants in self.claims.items():
            if claimants:
                self.random.choice(claimants).cell = cell
        self.claims.clear()

    def spare_empty_tracks(self) -> None:
        """Rational movers of both headings that aim at one empty track all stay."""
        arriving: dict[int, set[int]] = defaultdict(set)
        for cell, claimants in self.claims.items():
            arriving[cell.coordinate[1]].update(a.heading for a in claimants if not a.erratic)
        for cell, claimants in self.claims.items():
            if len(arriving[cell.coordinate[1]]) == 2 and self.first(*cell.coordinate, 1)[0] is None:  # type: ignore[call-arg]
                claimants[:] = [a for a in claimants if a.erratic]

    def step(self) -> None:
        self.agents.do("look")
        self.move_claimants()
        while self.conflicts:
            left, right = self.conflicts.pop()
            left.heading = right.heading = self.random.choice((1, -1))
        self.agents.do("aim_at_track")
        self.spare_empty_tracks()
        self.move_claimants()

    def is_locked(self) -> bool:
        s, count = self.settings, len(self.agents)
        if s.p == 0 or count == s.n * s.k:
            return True
        half_full = s.r == 0 and s.n % 2 == 0 and 2 * count == s.n * s.k
        return half_full and len({a.cell.coordinate[0] % 2 for a in self.agents}) == 1

    def run_trial(self) -> int:
        """T, or NEVER, or CENSORED."""
        while True:
            seen = {(a.cell.coordinate[1], a.heading) for a in self.agents}
            stable = len(seen) == len({y for y, _ in seen})
            if stable and (self.settings.until == "local" or len({heading for _, heading in seen}) < 2):
                return self.steps
            if stable and self.is_locked():
                return NEVER
            if self.steps == self.settings.max_steps:
                return CENSORED
            self.step()


def main() -> None:
    settings = read_settings(default_trials=20)
    began, times, steps = time.process_time(), [], 0
    for trial in range(settings.trials):
        ring = Ring(settings, seed=settings.seed << 32 | trial)
        times.append(ring.run_trial())
        steps += ring.steps
    report(times, steps, time.process_time() - began)


if __name__ == "__main__":
    main()
