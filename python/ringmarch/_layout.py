"""A layout that was given as an array or a list, as text."""

from __future__ import annotations

from ringmarch import _core
from ringmarch._values import refuse_type

_WANTED = "text such as '>..</.>.<', a list of tracks, or a k by n array of 1, -1 and 0"


def _tracks_text(keyword: str, tracks: list[str]) -> str:
    if len(tracks) > 1 and any("/" in track or "\n" in track.strip() for track in tracks):
        raise ValueError(f"{keyword}: a list holds the tracks of one arena; for several arenas, make a run for each")
    # `list(">..<")` is one track, cell by cell.
    return ("" if all(len(track) == 1 for track in tracks) else "/").join(tracks)


def layout_text(keyword: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if not (isinstance(value, (list, tuple)) or hasattr(value, "__array__")):
        refuse_type(keyword, value, _WANTED)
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
        raise TypeError(f"{keyword} must be {_WANTED}, not an array of {cells.dtype}")

    grid = np.atleast_2d(np.asarray(cells))
    for track, x in np.argwhere(~np.isin(grid, (-1, 0, 1)))[:1]:
        raise ValueError(
            f"{keyword}[{track}, {x}] is {grid[track, x]}; a cell is 1 (clockwise), -1 (counterclockwise) or 0 (empty)"
        )
    symbols = np.frombuffer(b"<.>", dtype=np.uint8)[grid.astype(np.int8) + 1]
    return "/".join(track.tobytes().decode() for track in symbols)
