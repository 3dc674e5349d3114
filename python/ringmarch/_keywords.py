"""From the keywords of a call to the settings that the library reads."""

from __future__ import annotations

import difflib
import inspect
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from ringmarch import _core, _values
from ringmarch._tables import Design
from ringmarch._warnings import RingmarchWarning, warn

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
    "TEXT": _values.layout_text,
    "I/N": _values.shard_text,
    "MODE": _values.progress_text,
}
_WRITERS: dict[str, _Writer] = {
    **{option.key: _WRITERS_BY_VALUE.get(option.value, _values.number_text) for option in _OPTIONS},
    "marks": _values.words_text,
    "seed": _values.seed_text,
    "trial": _values.index_text,
    "where": _values.filter_text,
}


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
        if _values.is_missing(value):
            continue
        key = _KEYS.get(keyword, keyword)
        if spellings.setdefault(key, keyword) != keyword:
            raise TypeError(f"{function}() got both {spellings[key]!r} and {keyword!r}, which are one parameter")
        if isinstance(value, Design):
            keywords.set_points(value.take_text())
            continue
        text = _WRITERS.get(key, _values.number_text)(keyword, value)
        keywords.set(key, keyword, text.encode(errors="backslashreplace") if isinstance(text, str) else text)
    if not _values.is_missing(config):
        keywords.set_config(_values.path_bytes("config", config), _BUNDLED_CONFIGS)
    return keywords


def take_design(given: dict[str, object]) -> Design | None:
    """Reads `points`, unless it is a path, and leaves the result in its place."""
    table = given.get("points")
    if _values.is_missing(table) or isinstance(table, (str, bytes, os.PathLike)):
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
