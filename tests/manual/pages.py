"""Reads the manual."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = r"^```(\w*)\n(.*?)^```$"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


class Code(NamedTuple):
    language: str  # "inline" for what stands between single backticks.
    text: str


def code_of(page):
    """In the order of the page."""
    found = re.finditer(FENCE + r"|`([^`]+)`", page.read_text(), re.M | re.S)
    return [Code("inline", " ".join(one[3].split())) if one[3] else Code(one[1], one[2]) for one in found]


def prose_of(page):
    return re.sub(FENCE, "", page.read_text(), flags=re.M | re.S)
