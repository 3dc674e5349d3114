"""The key=value arguments and the JSON line of the peer models."""

import json
import statistics
import sys
from collections.abc import Sequence
from typing import NamedTuple

NEVER, CENSORED = -1, -2


class Settings(NamedTuple):
    n: int = 30
    k: int = 5
    density: float = 0.1
    locusts: int = -1
    start: str = ""
    q: float = 1.0
    p: float = 0.0
    r: float = 0.0
    until: str = ""
    trials: int = 1000
    seed: int = 1
    max_steps: int = 10**7


def read_settings(default_trials: int) -> Settings:
    s = Settings(trials=default_trials)
    for word in sys.argv[1:]:
        key, equals, text = word.partition("=")
        if not equals or key not in s._fields:
            sys.exit(f"unknown argument {word}; the keys are {' '.join(s._fields)}")
        kind = type(getattr(s, key))
        s = s._replace(**{key: text if kind is str else kind(float(text))})  # type: ignore[arg-type]
    if s.start:
        s = s._replace(n=len(s.start.split("/")[0]), k=s.start.count("/") + 1)
    return s._replace(until=s.until or ("global" if s.p > 0 else "local"))


def report(times: Sequence[int], steps: int, cpu_seconds: float) -> None:
    done = [t for t in times if t >= 0]
    print(
        json.dumps(
            {
                "trials": len(times),
                "finished": len(done),
                "never": times.count(NEVER),
                "censored": times.count(CENSORED),
                "mean": statistics.fmean(done) if done else None,
                "se": statistics.stdev(done) / len(done) ** 0.5 if len(done) > 1 else None,
                "steps": steps,
                "cpu_seconds": round(cpu_seconds, 4),
            }
        )
    )
