"""Results for people: the few columns that matter, under a line that says where they came from."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING

from ringmarch import _core
from ringmarch._frames import PARAMETERS, is_mostly_unfinished

if TYPE_CHECKING:
    import pandas as pd

    from ringmarch._results import Results

_MOST_ROWS = 20
_FLOAT_TEXT = "{:.7g}".format


def _heading(results: Results) -> str:
    seeds = f"seed {results.seeds[0]}" if len(results.seeds) == 1 else f"{len(results.seeds)} seeds"
    return (
        f"ringmarch {_core.VERSION}, stream {_core.STREAM_VERSION}, {seeds}, {results.hardware or results.backend}, "
        f"{results.seconds:.3g} s, {100 * results.confidence:.10g}% intervals"
        + (", cut short" if results.cancelled else "")
    )


def _main_columns(results: Results) -> pd.DataFrame:
    summary = results.summary
    if summary.empty:
        return summary
    parameters = [name for name in PARAMETERS if summary[name].notna().any()]
    if results.at:
        figures = ["t", "observable", "track", "mean", "ci_low", "ci_high"]
    else:
        unfinished = [name for name in ("never", "censored") if summary[name].any()]
        figures = ["until", "trials", *unfinished, "mean", "ci_low", "ci_high", "median", "estimator"]
        # A pickle of release 1.1 has no such column.
        notes = summary.reindex(columns=["doubtful"])["doubtful"].notna().map({True: "doubtful", False: ""})
        notes = notes.mask(is_mostly_unfinished(summary), "most did not finish")
        if (notes != "").any():
            summary = summary.assign(note=notes)
            figures.append("note")
    return summary[["point", *parameters, *figures]]


def results_text(results: Results) -> str:
    table = _main_columns(results).to_string(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT)
    return "\n".join([_heading(results), table, *(f"warning: {warning}" for warning in results.warnings)])


def results_html(results: Results) -> str:
    table = _main_columns(results).to_html(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT, border=0)
    warnings = (f"<p><strong>Warning:</strong> {html.escape(str(warning))}</p>" for warning in results.warnings)
    return f"<div><p>{html.escape(_heading(results))}</p>{table}{''.join(warnings)}</div>"
