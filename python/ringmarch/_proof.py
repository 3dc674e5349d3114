"""Where a store's numbers came from, and whether its trials give them again."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ringmarch import _core
from ringmarch._experiments import results_of
from ringmarch._keywords import keywords_of, takes
from ringmarch._options import VerifyOptions
from ringmarch._values import path_bytes, with_unlimited

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ringmarch._options import PathName


@dataclass(frozen=True)
class HistoryEntry:
    """One run or merge that added to a store. What an old store did not record is `None`.

    Attributes:
        date: Of its start, such as "2026-03-01T09:30:00Z".
        command: The command line, or the call from Python.
        version, commit: Of ringmarch.
        hardware: The engines and the processor.
        options: Its settings as text, a config's among them.
    """

    date: str | None
    command: str | None
    version: str | None
    commit: str | None
    hardware: str | None
    options: dict[str, str]


@dataclass(frozen=True, eq=False)
class Verification:
    """What `verify` found. It is true if it passed.

    Attributes:
        passed: Whether no point differs.
        whole: Whether every trial was run again, which proves every count.
        hardware: What ran them.
        points: A row for each point and seed, with its stored `trials`, how many were `rerun`, and any `difference`.
    """

    passed: bool
    whole: bool
    hardware: str
    points: pd.DataFrame = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed


def history(store: PathName) -> list[HistoryEntry]:
    """Every run and merge that added to a store, the oldest first, as `ringmarch report --history` lists them."""
    return [HistoryEntry(**entry) for entry in json.loads(_core.history_json(path_bytes("store", store)))]


@takes(VerifyOptions)
def verify(store: PathName, **options: Unpack[VerifyOptions]) -> Verification:
    """Runs a store's trials again and compares, as `ringmarch verify` does. It changes no file.

    Args:
        store: A folder that `run`, `observe` or `merge` wrote.
        trials: How many of each point, or "all" (as many as take one core some seconds).
        **options: `progress` and the hardware of `run`.
    """
    import pandas as pd

    job = _core.job_to_verify(keywords_of("verify", VerifyOptions, options), path_bytes("store", store))
    results_of(job)
    found = json.loads(job.verdict())
    points = pd.DataFrame(map(with_unlimited, found["points"]))
    return Verification(found["passed"], found["whole"], found["hardware"], points)
