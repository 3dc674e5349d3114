"""Results for people: the few columns that matter, under a line that says where they came from."""

from __future__ import annotations

import html
from collections.abc import Iterable
from itertools import dropwhile

import pandas as pd

from ringmarch import _core

_MOST_ROWS = 20
_FLOAT_TEXT = "{:.7g}".format


def _main_columns(summary: pd.DataFrame) -> pd.DataFrame:
    if summary.empty:
        return summary
    labels = summary[list(dropwhile(lambda name: name != "missing", summary.columns))[1:]]
    parameters = [name for name in _core.PARAMETERS if summary[name].notna().any()]
    parameters += (name for name, usual in _core.ADDED_PARAMETERS.items() if summary[name].ne(usual).any())
    if (summary["true_density"] > 1.005 * summary["density"]).any():
        parameters.insert(parameters.index("density") + 1, "true_density")
    if "observable" in summary:
        figures = ["t", "observable", "track", "mean", "ci_low", "ci_high"]
    else:
        unfinished = [name for name in ("never", "censored") if summary[name].any()]
        figures = ["until", "trials", *unfinished, "mean", "ci_low", "ci_high", "median", "estimator"]
        notes = summary["doubtful"].notna().map({True: "doubtful", False: ""})
        notes = notes.mask(summary["mean"].isna() & summary["trials"].gt(0), "no mean")
        notes = notes.mask(summary["mean"].isna() & summary["ci_low"].notna(), "over ci_low")
        if (notes != "").any():
            summary = summary.assign(note=notes)
            figures.append("note")
    return pd.concat([labels, summary[["point", *parameters, *figures]]], axis="columns")


def results_text(heading: str, summary: pd.DataFrame, warnings: Iterable[Warning]) -> str:
    table = _main_columns(summary).to_string(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT)
    return "\n".join([heading, table, *(f"warning: {warning}" for warning in warnings)])


def results_html(heading: str, summary: pd.DataFrame, warnings: Iterable[Warning]) -> str:
    table = _main_columns(summary).to_html(index=False, max_rows=_MOST_ROWS, float_format=_FLOAT_TEXT, border=0)
    notes = (f"<p><strong>Warning:</strong> {html.escape(str(warning))}</p>" for warning in warnings)
    return f"<div><p>{html.escape(heading)}</p>{table}{''.join(notes)}</div>"
