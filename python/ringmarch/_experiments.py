from __future__ import annotations

import contextlib
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from ringmarch import _core
from ringmarch._errors import RingmarchWarning, SaveError, warn
from ringmarch._jobs import see_through
from ringmarch._keywords import keywords_of, takes
from ringmarch._options import LoadOptions, MergeOptions, RunOptions
from ringmarch._progress import report_for
from ringmarch._results import Results
from ringmarch._values import path_bytes

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ringmarch._options import PathName

_MOST_STORES = 1 << 20  # As many as there can be shards.


def results_of(job: _core.ResultsJob, *, only_reads: bool = False) -> Results:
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
        see_through(job, attend, only_reads=only_reads)
    except KeyboardInterrupt as interrupt:
        # There are none if the job never began, or was not waited for.
        with contextlib.suppress(RuntimeError, ValueError, OSError):
            harvest = job.take_harvest()
            interrupt.results = Results(harvest, job.format)  # type: ignore[attr-defined]
            for failure in harvest.failures:
                warn(RingmarchWarning(failure, "unsaved"))
        raise
    finally:
        report.wipe()

    harvest = job.take_harvest()
    results = Results(harvest, job.format)
    if harvest.failures:
        error = SaveError("; ".join(harvest.failures) + "; the results so far are this error's `results`")
        error.results = results
        raise error
    if results.cancelled:
        # Python is exiting under a daemon thread, which must not take part of the results for the whole.
        raise SystemExit
    for warning in results.warnings[told:]:
        warn(warning)
    return results


@takes(RunOptions)
def run(config: PathName | None = None, **options: Unpack[RunOptions]) -> Results:
    """Runs one point or a sweep, as `ringmarch run` does, and gives the time to consensus.

    A *sweep* is a number, a list, range, array or Series of numbers, or text such as "0.01:1:0.01" or "1e-4:1:log41".
    Every combination of the sweeps' values is a point. A float names the point of its shortest decimal form.

    Args:
        config: A TOML file, the name of a bundled config, or a store whose last run is to go on. Keywords override it.
        n, length: Sweep of the cells on a track (30).
        k, tracks: Sweep of the tracks (5).
        density: Sweep of starts in which each cell is occupied with this chance (0.1).
        m, locusts: Sweep of starts with this many locusts on uniform cells.
        two_segments: Sweep of starts with this many locusts in two facing segments on one track.
        layout: One start, as text such as ">..</.>.<" or as a k by n array of 1, -1 and 0.
        start: A file that holds a layout.
        q, switching: Sweep of the chance of taking a rational switch (1).
        p, erratic: Sweep of the chance of being erratic, for each locust and step (0).
        r, stall: Sweep of the chance of stalling, for each locust and step (0).
        until: "local" or "global" (global if any p is above 0).
        max_steps: Censors a trial after this many steps (derived from the point).
        seed: Any 64-bit value (0).
        trials: For each point (10,000). With a precision it is a cap. "none" takes back a config's.
        precision: Runs until the interval's half-width is this share of the mean, such as 0.01 or "1%"; or "none".
        confidence: The level of the interval (0.95).
        estimator: "plain", or "controlled" for the same mean from far fewer trials.
        resolution: How wide a histogram's bins may be, as a share of T ("exact").
        quantiles: Which quantiles of T to give with intervals, as columns such as `q25_low` (0.5, 0.9 and 0.99).
        shard: Does part I of N, from 0, as (I, N) or "I/N".
        out: The folder of a store. The run saves there as it goes, and does only what the store lacks.
        per_trial: True for `Results.per_trial`, or a file for the command's CSV of trials.
        format: What `str` makes of the results: "table", "csv" or "json".
        progress: True for a bar in a terminal or a notebook and rare lines elsewhere, "log" for those lines, or False.
        backend: "auto", "cuda", "cpu" or "reference". No choice of hardware changes a result.
        threads: Of the CPU (all allowed).
        devices: GPUs by index (all).
        kernel: "auto", "block" or "packed".
        vector_target: "avx512", "avx2", "sse4", "neon" or "scalar" (the fastest here).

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
    return results_of(_core.job_to_run(keywords_of("run", RunOptions, given, config), keeps_trials))


@takes(RunOptions)
def observe(config: PathName | None = None, **options: Unpack[RunOptions]) -> pd.DataFrame:
    """Follows each trial past its goal, as `ringmarch observe` does, and gives the mean of each observable over time.

    Args:
        config: As for `run`.
        at: Sweep of the steps after which to read the observables, such as `range(0, 500, 10)` or "1:1e6:log61".
        **options: Those of `run`, but for `until`, `max_steps`, `precision`, `estimator`, `resolution`, `quantiles`
            and `per_trial`.

    Returns:
        A row for each point, step and curve, with the columns of the command's CSV. `plot_curves` draws them.
    """
    given: dict[str, object] = dict(options)
    if isinstance(per_trial := given.get("per_trial"), bool):
        given["per_trial"] = "True" if per_trial else "none"
    job = _core.job_to_observe(keywords_of("observe", RunOptions, given, config))
    if options.get("format") and job.format != "table":
        warn(RingmarchWarning("format: is passed over, since `observe` gives a DataFrame; `load` takes it", "doubt"))
    return results_of(job).summary


@takes(LoadOptions)
def load(store: PathName, **options: Unpack[LoadOptions]) -> Results:
    """The last whole save of any store, as `ringmarch report` prints it, even while a run writes to it.

    Args:
        store: A folder that `run`, `observe` or `merge` wrote, from Python or from the command.
        confidence: The level of the intervals (that of the run).
        estimator: "plain" or "controlled" (that of the run).
        quantiles, format: As for `run`.
    """
    job = _core.job_to_load(keywords_of("load", LoadOptions, options), path_bytes("store", store))
    return results_of(job, only_reads=True)


@takes(MergeOptions)
def merge(*stores: PathName | Iterable[PathName], **options: Unpack[MergeOptions]) -> Results:
    """Combines stores, as `ringmarch merge` does, and counts no trial twice.

    Args:
        stores: Folders, or lists of them.
        out: Where to store the result. What is there is merged too. Without it, nothing is written.
        estimator: "plain" or "controlled" (controlled where any store has it).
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
    return results_of(_core.job_to_merge(keywords_of("merge", MergeOptions, options), paths))
