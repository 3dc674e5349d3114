"""The functions that run trials, and those that read, merge and prove stores."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from ringmarch import _core
from ringmarch._jobs import report_for, run_job
from ringmarch._keywords import Design, keywords_of, question_columns, take_design, takes
from ringmarch._options import LoadOptions, MergeOptions, RunOptions, VerifyOptions
from ringmarch._results import Results, SaveError
from ringmarch._values import path_bytes, with_unlimited
from ringmarch._warnings import RingmarchWarning, warn

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ringmarch._options import PathName

_MOST_STORES = 1 << 20  # As many as there can be shards.


def _results_of(job: _core.ResultsJob, design: Design | None = None, *, only_reads: bool = False) -> Results:
    report = report_for(job)
    told = 0

    def attend() -> None:
        nonlocal told
        for notice in job.fresh_notices():
            told += 1
            report.wipe()
            warn(RingmarchWarning(notice.words, notice.kind))
        report.show()

    attend()
    try:
        run_job(job, attend, only_reads=only_reads)
    except (KeyboardInterrupt, RingmarchWarning) as interrupt:
        # There are none if the job never began, or was not waited for.
        with contextlib.suppress(RuntimeError, ValueError, OSError):
            output = job.take_output()
            interrupt.results = Results(output, job.format, design)  # type: ignore[union-attr]
            for failure in output.failures:
                warn(RingmarchWarning(failure, "unsaved"))
        raise
    finally:
        report.wipe()

    output = job.take_output()
    results = Results(output, job.format, design)
    if output.failures:
        error = SaveError("; ".join(output.failures) + "; the results so far are this error's `results`")
        error.results = results
        raise error
    if results.cancelled:
        # Python is exiting under a daemon thread, which must not take part of the results for the whole.
        raise SystemExit
    for warning in results.warnings[told:]:
        # A copy, since the results hold the warning.
        raised = RingmarchWarning(str(warning), warning.kind, warning.points)
        raised.results = results
        warn(raised)
    return results


@takes(RunOptions)
def run(config: PathName | None = None, **options: Unpack[RunOptions]) -> Results:
    """Runs one point, a sweep or a table of points, as `ringmarch run` does, and gives the time to consensus.

    The keywords are the command's flags. One that can be swept takes a number; a list, range, array or Series; or text
    such as "0.01:1:0.01" or "1e-4:1:log41". Every combination of the values is a point. A float names the point of its
    shortest decimal form, and a share may be 0.01 or "1%". No choice of hardware changes a result.

    `points` takes a DataFrame, a list of dicts or a path, and the summary then has a row for each of its rows, with
    its index and its other columns. `seed` takes NumPy's `Generator` and `SeedSequence` too. Unlike in NumPy, no seed
    means seed 0; for a new one say "random".

    Other keywords take more in Python too. `layout` may be a k by n array of 1, -1 and 0, and `shard` a pair (I, N).
    `per_trial=True` fills `Results.per_trial`, `progress` may be True or False, and `format` says what `str` makes of
    the results.

    Args:
        config: A TOML file, the name of a bundled config, or a store to go on with. Keywords override it.
        {options}

    Raises:
        ValueError, TypeError: For bad input, which they name.
        KeyboardInterrupt: On Ctrl-C, once the store is saved. Its `results` hold what was done.
        SaveError: If the store cannot be written.
        RuntimeError: For other failures, such as no GPU or a locked store.
    """
    given: dict[str, object] = dict(options)
    keeps_trials = per_trial if isinstance(per_trial := given.get("per_trial"), bool) else None
    if keeps_trials is not None:
        del given["per_trial"]
    design = take_design(given)
    keywords = keywords_of("run", RunOptions, given, config)
    question_columns(given)
    return _results_of(_core.job_to_run(keywords, "run", keeps_trials), design)


@takes(RunOptions)
def observe(config: PathName | None = None, **options: Unpack[RunOptions]) -> pd.DataFrame:
    """Follows each trial past its goal, as `ringmarch observe` does, and gives the mean of each observable over time.

    Args:
        config: As for `run`.
        at: Sweep of the steps after which to read the observables, such as `range(0, 500, 10)` or "1:1e6:log61".
        **options: Those of `run`, but for `until`, `max_steps`, `precision`, `estimator`, `resolution`, `quantiles`
            and `per_trial`.

    Returns:
        A row for each point, step and curve, with the columns of the command's CSV. `plot_curves` draws them, and
        `to_frame` and `to_xarray` convert them.
    """
    given: dict[str, object] = dict(options)
    if isinstance(per_trial := given.get("per_trial"), bool):
        given["per_trial"] = "True" if per_trial else "none"
    design = take_design(given)
    keywords = keywords_of("observe", RunOptions, given, config)
    question_columns(given)
    job = _core.job_to_run(keywords, "observe", False)
    if isinstance(options.get("format"), str) and job.format != "table":
        warn(RingmarchWarning("format: is passed over, since `observe` gives a DataFrame; `load` takes it", "doubt"))
    return _results_of(job, design).summary


@takes(LoadOptions)
def load(store: PathName, **options: Unpack[LoadOptions]) -> Results:
    """The last whole save of any store, as `ringmarch report` prints it, even while a run writes to it.

    Args:
        store: A folder that `run`, `observe` or `merge` wrote, from Python or from the command.
        confidence: The level of the intervals (that of the run).
        estimator: "auto", which is that of the run, "plain" or "controlled".
        where: Only some points, as text such as "q=1 p<0.1" or as a dict such as `{"q": 1, "p": [0.02, 0.1]}`.
        quantiles, format: As for `run`.
    """
    job = _core.job_to_load(keywords_of("load", LoadOptions, options), path_bytes("store", store))
    return _results_of(job, only_reads=True)


@takes(MergeOptions)
def merge(*stores: PathName | Iterable[PathName], **options: Unpack[MergeOptions]) -> Results:
    """Combines stores, as `ringmarch merge` does, and counts no trial twice.

    Args:
        stores: Folders, or lists of them.
        out: Where to store the result. What is there is merged too. Without it, nothing is written.
        estimator: "auto", which is controlled where all stores have it, "plain" or "controlled".
        resolution: Coarsens the histograms to this share of T (as stored).
        **options: `quantiles`, `format`, `progress` and the hardware of `run`, for trials that must be run again.
    """
    paths: list[bytes] = []
    for given in stores:
        if isinstance(given, Iterable) and not isinstance(given, (str, bytes)):
            paths += (path_bytes("each of the stores", store) for store in islice(given, _MOST_STORES + 1))
        else:
            paths.append(path_bytes("each of the stores", given))
    if len(paths) > _MOST_STORES:
        raise ValueError(f"stores: are more than the limit of {_MOST_STORES:,}")
    return _results_of(_core.job_to_merge(keywords_of("merge", MergeOptions, options), paths))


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
    _results_of(job)
    found = json.loads(job.verdict())
    points = pd.DataFrame(map(with_unlimited, found["points"]))
    return Verification(found["passed"], found["whole"], found["hardware"], points)
