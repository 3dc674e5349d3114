"""From the keywords of a call to the settings that the library reads. A table of points becomes rows of text."""

from __future__ import annotations

import difflib
import inspect
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sized
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeGuard, TypeVar

from ringmarch import _core, _values
from ringmarch._values import is_missing, layout_text, number_text, refuse_type, seed_text
from ringmarch._warnings import RingmarchWarning, warn

if TYPE_CHECKING:
    import pandas as pd

_Function = TypeVar("_Function", bound=Callable[..., object])

_BUNDLED_CONFIGS = os.fsencode(Path(_core.__file__).with_name("configs"))

_OPTIONS = _core.run_options()
KEYS_BY_LETTER = {option.letter: option.key for option in _OPTIONS if option.letter}
_KEYS = {**KEYS_BY_LETTER, "first": "from", "last": "to"}

_Writer = Callable[[str, object], str | bytes]

# By what stands for the value in the command's help. Any other is one number.
_WRITERS_BY_VALUE: dict[str, _Writer] = {
    **dict.fromkeys(("SWEEP", "LIST"), _values.sweep_text),
    **dict.fromkeys(("NAME", "GOAL"), _values.word_text),
    **dict.fromkeys(("FILE", "DIR"), _values.path_bytes),
    "NAMES": _values.words_text,
    "TEXT": layout_text,
    "I/N": _values.shard_text,
    "MODE": _values.progress_text,
}
_WRITERS: dict[str, _Writer] = {
    **{option.key: _WRITERS_BY_VALUE.get(option.value, number_text) for option in _OPTIONS},
    "marks": _values.words_text,
    "seed": seed_text,
    "trial": _values.index_text,
    "where": _values.filter_text,
}

_TABLE = "a DataFrame, a list of dicts, a dict of columns or a path"
_Columns = list[tuple[object, Iterable[object]]]


def _refuse_keyword(function: str, keyword: str, known: list[str]) -> TypeError:
    words = f"{function}() got an unexpected keyword argument {keyword!r}"
    if meant := difflib.get_close_matches(keyword.lower(), known, n=1):
        return TypeError(f"{words}; did you mean {meant[0]!r}?")
    return TypeError(f"{words}; it takes {', '.join(known)}")


def keywords_of(function: str, options: type, given: Mapping[str, object], config: object = None) -> _core.Keywords:
    """`options` is the `TypedDict` of the keywords that `function` takes."""
    keywords = _core.Keywords()
    spellings: dict[str, str] = {}
    for keyword, value in given.items():
        if keyword not in options.__annotations__:
            raise _refuse_keyword(function, keyword, list(options.__annotations__))
        if is_missing(value):
            continue
        key = _KEYS.get(keyword, keyword)
        if spellings.setdefault(key, keyword) != keyword:
            raise TypeError(f"{function}() got both {spellings[key]!r} and {keyword!r}, which are one parameter")
        if isinstance(value, Design):
            keywords.set_points(value.take_text())
            continue
        text = _WRITERS.get(key, number_text)(keyword, value)
        keywords.set(key, keyword, text.encode(errors="backslashreplace") if isinstance(text, str) else text)
    if not is_missing(config):
        keywords.set_config(_values.path_bytes("config", config), _BUNDLED_CONFIGS)
    return keywords


def take_design(given: dict[str, object]) -> Design | None:
    """Reads `points`, unless it is a path, and leaves the result in its place."""
    table = given.get("points")
    if is_missing(table) or isinstance(table, (str, bytes, os.PathLike)):
        return None
    given["points"] = design = Design(table)
    return design


def question_columns(given: Mapping[str, object]) -> None:
    """The columns of one DataFrame most likely mean its rows, and not every combination of their values."""
    swept = {option.key for option in _OPTIONS if option.is_of_model}
    columns = {
        keyword: value
        for keyword, value in given.items()
        if _KEYS.get(keyword, keyword) in swept
        and "pandas" in sys.modules
        and isinstance(value, sys.modules["pandas"].Series)
        and value.nunique() > 1
    }
    for column in columns.values():
        if len(alike := [name for name, other in columns.items() if other.index.equals(column.index)]) > 1:
            words = (
                f"{', '.join(alike)}: these Series share an index, and every combination of their values is run; "
                f"for their {len(column)} rows, pass the DataFrame as `points`, and for the combinations pass lists"
            )
            warn(RingmarchWarning(words, "doubt"))
            return


def _help_lines(indent: str) -> str:
    lines = "".join(
        f"{indent}{option.letter}{', ' * bool(option.letter)}{option.key}: {option.help}.\n"
        for option in _OPTIONS
        if option.key != "at"
    )
    return re.sub(r"'(\S+)'", r"`\1`", lines)  # Or a page of reference would take a layout for HTML.


def takes(options: type) -> Callable[[_Function], _Function]:
    """Shows each keyword in place of `**options`, to `help` and to a notebook's completion.

    Where the docstring has the line `{options}`, it gets the command's help for each.
    """

    def spell_out(function: _Function) -> _Function:
        *own, _ = (one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values())
        named = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in options.__annotations__
        ]
        function.__signature__ = inspect.Signature(own + named)  # type: ignore[attr-defined]
        if function.__doc__:
            function.__doc__ = re.sub(r"( *)\{options\}\n", lambda line: _help_lines(line[1]), function.__doc__)
        return function

    return spell_out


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
        refuse_type("points", table, _TABLE)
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
