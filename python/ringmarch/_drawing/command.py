"""Draws for the `ringmarch` command, which starts this while it is still reading its stores."""

from __future__ import annotations

import io
import json
import os
import re
import select
import sys
import threading
import warnings
from typing import Any

from . import figure, save

_BAD_INPUT = 2


def _with_flags(words: object) -> str:
    return re.sub(r"`(\w+)`", lambda name: "--" + name[1].replace("_", "-"), str(words))


def _tell(message: Warning | str, *_: object) -> None:
    print(f"ringmarch: warning: {_with_flags(message)}", file=sys.stderr)


def _end_with_the_command() -> None:
    hang_up = select.poll()
    hang_up.register(sys.stdin, select.POLLHUP)
    hang_up.poll()
    os._exit(1)


def main() -> None:
    """Reads a line with the picture's ending, one with its data, and then the statements of its script.

    Writes the picture, or else what is wrong with the request.
    """
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    # Matplotlib loads its fonts and much of its code at the first picture.
    save(figure(title="a")[0], io.BytesIO(), "raw")
    ending, data, statements = (sys.stdin.buffer.read() or os._exit(1)).split(b"\n", 2)
    names: dict[str, Any] = {"drawing": sys.modules[__package__ or ""], "data": json.loads(data)["data"]}
    warnings.showwarning = _tell  # type: ignore[assignment]
    try:
        exec(statements, names)
    except ValueError as error:
        sys.stdout.buffer.write(_with_flags(error).encode())
        sys.exit(_BAD_INPUT)
    picture = io.BytesIO()
    save(names["figure"], picture, ending.decode())
    sys.stdout.buffer.write(picture.getvalue())
    sys.stdout.flush()
    os._exit(0)  # Freeing a large figure piece by piece would keep the user waiting.
