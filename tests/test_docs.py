"""The manual's links lead somewhere, and its index leads to every page."""

import re
from collections import Counter

import pytest

from tests.manual import DOCS

INDEX = DOCS / "README.md"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    """Each link within the project, as its file and its anchor."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    parts = (target.partition("#") for target in targets if "://" not in target)
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def anchors(page):
    """As GitHub makes them: lower case, without punctuation, and numbered where a heading is repeated."""
    headings = re.findall(r"(?m)^#+ (.+)$", prose(page))
    counts = Counter(re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def broken_links(page):
    return [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(DOCS.parent)))
def test_links_and_anchors_resolve(page):
    assert broken_links(page) == []


def test_a_missing_page_and_a_missing_heading_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The `gap`, again\n[a](#the-gap-again) [b\nc](page.md#gap) [d](gone.md)\n```\n# gap\n```\n")
    assert broken_links(page) == ["page.md#gap", "gone.md#"]


def test_the_index_lists_every_page():
    listed = {file for file, _ in links(INDEX)} | {INDEX.resolve()}
    assert [str(page.relative_to(DOCS)) for page in PAGES[1:] if page.resolve() not in listed] == []
