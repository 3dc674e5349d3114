"""Whatever the manual names exists."""

import re

from pages import PAGES, ROOT, code_of, each_page, prose_of

FLAG = r"(?<![\w-])--[a-z][a-z-]*"
OTHER_PROGRAMS = ("bench/", "cpack", "ctest", "gifsicle", "ncu", "scripts/", "snakemake", "srun")
THEIR_FLAGS = {"--bind-to", "--profile", "--replay-mode"}
SOURCE_FOLDERS = ["", "cuda", "host", "host/library", "host/library/engines/cpu", "host/program", "tests"]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_flags(page):
    # scripts/generate keeps that page equal to the program's help.
    known = {*re.findall(FLAG, (ROOT / "docs/commands.md").read_text()), *THEIR_FLAGS}
    spans = [text for language, text in code_of(page) if language == "inline" and not text.startswith(OTHER_PROGRAMS)]
    assert set(re.findall(FLAG, " ".join(spans))) - known == set()


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


@each_page
def test_source_paths(page):
    folders = [ROOT / folder for folder in SOURCE_FOLDERS]
    for _, text in code_of(page):
        for path in re.findall(r"(?<![\w/<.])(?:scripts/[\w.-]+|(?:\w+/)+\w+\.(?:[ch]pp|cuh?|py|cmake)\b)", text):
            assert any((folder / path).exists() for folder in folders), path


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in PAGES[0].read_text()] == []
