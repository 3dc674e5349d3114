from __future__ import annotations

import html
from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Replay:
    """A trial on rings, which plays in a notebook.

    Attributes:
        html: A whole page that needs no other file. `Path("trial.html").write_text(replay.html, "utf-8")` keeps it.
    """

    html: str

    def __repr__(self) -> str:
        return f"<ringmarch.Replay: a page of {len(self.html):,} characters, in `html`>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's script, styles and keys apart from the notebook's.
        return (
            f'<div><iframe title="Replay of a trial" sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
            'style="width: 100%; height: 840px; border: 0"></iframe></div>'
        )
