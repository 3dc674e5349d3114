"""Python's values as the text that a user would type, so that the command's readers judge both alike."""

from __future__ import annotations

import numbers
import operator
import os
import reprlib
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, NoReturn, SupportsIndex

from ringmarch import _core

_LAYOUT = "text such as '>..</.>.<', a list of tracks, or a k by n array of 1, -1 and 0"


def refuse_type(keyword: str, value: object, wanted: str) -> NoReturn:
    raise TypeError(f"{keyword} must be {wanted}, not {type(value).__name__}")


def is_missing(value: object) -> bool:
    return value is None or ("pandas" in sys.modules and value is sys.modules["pandas"].NA)


def with_unlimited(point: dict[str, Any]) -> dict[str, Any]:
    """Of the fields that the library wrote as JSON, which has null for an unlimited sight."""
    return point | {name: usual for name, usual in _core.ADDED_PARAMETERS.items() if point.get(name, usual) is None}


def _whole_text(keyword: str, value: SupportsIndex) -> str:
    whole = operator.index(value)
    # Python refuses to print one of thousands of digits.
    if whole.bit_length() > 640:
        raise ValueError(f"{keyword}: has too many digits")
    return str(whole)


def _numpy_text(value: object) -> str | None:
    """Of a NumPy scalar. A float32 has a shortest form of its own, which widening it would lose."""
    if "numpy" not in sys.modules:
        return None
    import numpy as np

    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value[()]
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, np.floating):
        return np.format_float_scientific(value, unique=True, trim="-")
    return str(int(value)) if isinstance(value, np.integer) and value.dtype.kind in "iu" else None


def number_text(keyword: str, value: object, wanted: str = "a number or text") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return _whole_text(keyword, value)
    if (text := _numpy_text(value)) is not None:
        return text
    if isinstance(value, Decimal):
        return str(value)
    # NumPy calls a span of time an integer.
    if isinstance(value, numbers.Rational) and not isinstance(value, bool) and not hasattr(value, "dtype"):
        return f"{_whole_text(keyword, int(value.numerator))}/{_whole_text(keyword, int(value.denominator))}"
    refuse_type(keyword, value, wanted)


def index_text(keyword: str, value: object) -> str:
    """Of a number that is a name, so that one near it will not do."""
    text = number_text(keyword, value)
    kind = getattr(value, "dtype", None)
    if isinstance(value, float) or getattr(kind, "kind", "") == "f":
        digits = sys.float_info.mant_dig if kind is None else sys.modules["numpy"].finfo(kind).nmant + 1
        if float(text) >= 2**digits:
            raise ValueError(f"{keyword}: a float as large as {text} may have been rounded; give an int")
    return text


def seed_text(keyword: str, value: object) -> str:
    if "numpy.random" in sys.modules:
        import numpy as np

        if isinstance(value, np.random.SeedSequence):
            return str(value.generate_state(1, np.uint64)[0])
        if isinstance(value, np.random.BitGenerator):
            value = np.random.Generator(value)
        if isinstance(value, (np.random.Generator, np.random.RandomState)):
            return str(int.from_bytes(value.bytes(8), "little"))
    number_text(keyword, value, 'an int, "random", or a Generator or SeedSequence of NumPy')
    return index_text(keyword, value)


def _items_of(keyword: str, value: object) -> Iterable[object] | None:
    if hasattr(value, "__array__"):
        import numpy as np

        # Iterating a Series would widen its floats, and iterating a DataFrame would give its column names.
        array = np.asanyarray(value)
        if array.ndim > 1:
            raise ValueError(f"{keyword}: takes a flat list of values, and this has the shape {array.shape}")
        return array if array.ndim == 1 else None
    if isinstance(value, (str, bytes, bytearray, memoryview, Mapping)) or not isinstance(value, Iterable):
        return None
    return value


def sweep_text(keyword: str, value: object) -> str:
    wanted = "a number, a list of numbers or a sweep as text"
    items = _items_of(keyword, value)
    if items is None:
        return number_text(keyword, value, wanted)
    values = list(islice(items, _core.MAX_POINTS + 1))
    if any(item is not None and is_missing(item) for item in values) or getattr(value, "hasnans", False):
        raise ValueError(f"{keyword}: has a missing value; only a table of `points` may have gaps")
    texts = [number_text(f"each value of {keyword}", item) for item in values]
    if not texts:
        raise ValueError(f"{keyword}: needs at least one value")
    if len(texts) > _core.MAX_POINTS:
        raise ValueError(f"{keyword}: has more values than the limit of {_core.MAX_POINTS:,}")
    for text in texts:
        if "," in text:
            raise ValueError(f"{keyword}: an item of a list holds no comma, and {reprlib.repr(text)} does")
    return ", ".join(texts)


def word_text(keyword: str, value: object) -> str:
    if not isinstance(value, str):
        refuse_type(keyword, value, "text")
    return value


def words_text(keyword: str, value: object) -> str:
    items = _items_of(keyword, value)
    return ",".join(word_text(keyword, item) for item in ([value] if items is None else islice(items, 100)))


def filter_text(keyword: str, value: object) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{name}={sweep_text(f'{keyword}[{name!r}]', wanted)}" for name, wanted in value.items())
    if not isinstance(value, str):
        refuse_type(keyword, value, 'text such as "q=1 p<0.1", or a dict such as {"q": 1, "p": [0.02, 0.1]}')
    return value


def shard_text(keyword: str, value: object) -> str:
    if isinstance(value, (tuple, list)) and len(value) == 2:
        return "/".join(number_text(keyword, part) for part in value)
    if not isinstance(value, str):
        refuse_type(keyword, value, 'a pair such as (0, 4), or text such as "0/4"')
    return value


def progress_text(keyword: str, value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if not isinstance(value, str):
        refuse_type(keyword, value, 'True, False or "log"')
    return value


def path_bytes(keyword: str, value: object) -> bytes:
    if not isinstance(value, (str, bytes, os.PathLike)):
        refuse_type(keyword, value, "a path")
    try:
        path = os.fsencode(value)
    except UnicodeEncodeError as error:
        raise ValueError(f"{keyword}: cannot be a file's name: {error}") from None
    if b"\0" in path:
        raise ValueError(f"{keyword}: must name a path, and holds a zero byte")
    return path


def _tracks_text(keyword: str, tracks: list[str]) -> str:
    if len(tracks) > 1 and any("/" in track or "\n" in track.strip() for track in tracks):
        raise ValueError(f"{keyword}: a list holds the tracks of one arena; for several arenas, make a run for each")
    # `list(">..<")` is one track, cell by cell.
    return ("" if all(len(track) == 1 for track in tracks) else "/").join(tracks)


def layout_text(keyword: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if not (isinstance(value, (list, tuple)) or hasattr(value, "__array__")):
        refuse_type(keyword, value, _LAYOUT)
    import numpy as np

    try:
        cells = np.asanyarray(value)
    except ValueError:
        raise ValueError(f"{keyword}: all tracks must be equally long") from None
    if cells.ndim not in (1, 2) or not 0 < cells.size <= _core.MAX_CELLS:
        raise ValueError(f"{keyword}: must be k by n, with 1 to 2^24 cells, and has the shape {cells.shape}")
    if np.ma.is_masked(cells):
        raise ValueError(f"{keyword}: has masked cells; an empty cell is 0")
    if cells.dtype == object:
        cells = np.array(cells.tolist())
    if cells.dtype.kind == "U":
        if cells.ndim == 1:
            return _tracks_text(keyword, cells.tolist())
        return "/".join(" ".join(track) for track in cells.tolist())
    if cells.dtype.kind not in "iuf" or cells.ndim > 2:
        raise TypeError(f"{keyword} must be {_LAYOUT}, not an array of {cells.dtype}")

    grid = np.atleast_2d(np.asarray(cells))
    for track, x in np.argwhere(~np.isin(grid, (-1, 0, 1)))[:1]:
        raise ValueError(
            f"{keyword}[{track}, {x}] is {grid[track, x]}; a cell is 1 (clockwise), -1 (counterclockwise) or 0 (empty)"
        )
    symbols = np.frombuffer(b"<.>", dtype=np.uint8)[grid.astype(np.int8) + 1]
    return "/".join(track.tobytes().decode() for track in symbols)
