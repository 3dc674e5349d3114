"""From the keywords of a call to the settings that the library reads."""

from __future__ import annotations

import difflib
import inspect
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from ringmarch import _core, _values
from ringmarch._layout import layout_text

_Function = TypeVar("_Function", bound=Callable[..., object])

_BUNDLED_CONFIGS = os.fsencode(Path(_core.__file__).with_name("configs"))

_KEYS = {**_core.KEYS_BY_LETTER, "first": "from", "last": "to"}

# By key. Any other takes one number.
_WRITERS: dict[str, Callable[[str, object], str | bytes]] = {
    **dict.fromkeys(_core.KEYS_BY_LETTER.values(), _values.sweep_text),
    **dict.fromkeys(("density", "two_segments", "devices", "at", "quantiles"), _values.sweep_text),
    **dict.fromkeys(("until", "estimator", "backend", "kernel", "vector_target", "format"), _values.word_text),
    **dict.fromkeys(("start", "out", "per_trial"), _values.path_bytes),
    "layout": layout_text,
    "shard": _values.shard_text,
    "progress": _values.progress_text,
    "marks": _values.words_text,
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
        if value is None:
            continue
        key = _KEYS.get(keyword, keyword)
        if spellings.setdefault(key, keyword) != keyword:
            raise TypeError(f"{function}() got both {spellings[key]!r} and {keyword!r}, which are one parameter")
        text = _WRITERS.get(key, _values.number_text)(keyword, value)
        keywords.set(key, keyword, text.encode(errors="backslashreplace") if isinstance(text, str) else text)
    if config is not None:
        keywords.set_config(_values.path_bytes("config", config), _BUNDLED_CONFIGS)
    return keywords


def takes(options: type) -> Callable[[_Function], _Function]:
    """Shows each keyword in place of `**options`, to `help` and to a notebook's completion."""

    def spell_out(function: _Function) -> _Function:
        *own, _ = (one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values())
        named = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in options.__annotations__
        ]
        function.__signature__ = inspect.Signature(own + named)  # type: ignore[attr-defined]
        return function

    return spell_out
