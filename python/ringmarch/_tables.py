"""A table of points as rows of text, which the library then reads as it does a file's."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from typing import TYPE_CHECKING, Any, NoReturn, TypeGuard

from ringmarch import _core
from ringmarch._values import is_missing, layout_text, number_text, refuse_type, seed_text

if TYPE_CHECKING:
    import pandas as pd

_WANTED = "a DataFrame, a list of dicts, a dict of columns or a path"

_Columns = list[tuple[object, Iterable[object]]]


def _refuse_size() -> NoReturn:
    raise ValueError(f"points: the table has more rows than the limit of {_core.MAX_POINTS:,}; split it")


def _cell_text(name: str, row: int, value: object) -> str:
    """A value that is no number goes as text, and is refused only if its column is one that counts."""
    if is_missing(value) or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    key, place = name.strip().lower(), f"points, row {row} (from 0): column {name}"
    if key == "layout":
        return layout_text(place, value)
    if key == "seeds" and isinstance(value, Iterable):
        return " ".join(map(str, value))
    try:
        return (seed_text if key == "seed" else number_text)(place, value)
    except TypeError:
        return _cell_text(name, row, str(value))


def _columns_of_frame(frame: pd.DataFrame) -> _Columns:
    # Observations have many rows for each point.
    if len(frame) > _core.MAX_POINTS and "observable" not in frame:
        _refuse_size()
    named = [name for name in frame.index.names if isinstance(name, str) and name not in frame]
    # As arrays, since iterating a Series would widen its floats.
    return [
        *((name, frame.index.get_level_values(name).array) for name in named),
        *((name, column.array) for name, column in frame.items()),
    ]


def _columns_of_mapping(table: Mapping[Any, Any]) -> _Columns:
    for name, column in table.items():
        if isinstance(column, (str, bytes)) or not isinstance(column, Sized):
            refuse_type(f"points[{name!r}]", column, "a column of values; for one row, pass a list of one dict")
    if len(lengths := {len(column) for column in table.values()}) > 1:
        raise ValueError(f"points: the columns must be equally long, and have {sorted(lengths)} values")
    if max(lengths, default=0) > _core.MAX_POINTS:
        _refuse_size()
    return [(name, getattr(column, "array", column)) for name, column in table.items()]


def _columns_of_rows(rows: Iterable[object]) -> _Columns:
    records: list[Mapping[object, object]] = []
    for row in islice(rows, _core.MAX_POINTS + 1):
        record = row._asdict() if hasattr(row, "_asdict") else row
        if not isinstance(record, Mapping):
            refuse_type("each row of points", row, "a dict, which names its values")
        records.append(record)
    if len(records) > _core.MAX_POINTS:
        _refuse_size()
    names = dict.fromkeys(name for record in records for name in record)
    return [(name, [record.get(name) for record in records]) for name in names]


def _is_frame(table: object) -> TypeGuard[pd.DataFrame]:
    return "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame)


def _columns_of(table: Any) -> _Columns:
    if _is_frame(table):
        return _columns_of_frame(table)
    if isinstance(table, Mapping):
        return _columns_of_mapping(table)
    # NumPy's arrays of records, and the tables of Arrow and Polars.
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return _columns_of_mapping({name: table[name] for name in names})
    if hasattr(table, "to_pydict"):
        return _columns_of_mapping(table.to_pydict())
    if hasattr(table, "get_columns"):
        return _columns_of_mapping({column.name: column.to_list() for column in table.get_columns()})
    if not isinstance(table, Iterable):
        refuse_type("points", table, _WANTED)
    return _columns_of_rows(table)


class Design:
    """A table that was passed as `points`. Its results take its index, and its labels with their own types."""

    def __init__(self, table: object) -> None:
        self.index: pd.Index[Any] | None = table.index if _is_frame(table) else None
        self.columns: dict[str, Iterable[object]] = {}
        texts = []
        for label, values in _columns_of(table):
            name = _cell_text("", 0, str(label))
            self.columns.setdefault(name, values.copy() if hasattr(values, "copy") else list(values))
            texts.append([name, *(_cell_text(name, row, value) for row, value in enumerate(values))])
        self.size = len(texts[0]) - 1 if texts else 0
        self._texts = texts

    def take_text(self) -> list[tuple[str, ...]]:
        """The names of the columns, and then the rows. It can be had once."""
        texts, self._texts = self._texts, []
        return list(zip(*texts, strict=True))
