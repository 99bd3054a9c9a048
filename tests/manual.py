"""The manual's text, for tests that hold it against the code."""

from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def pages(*patterns):
    """The text of the pages that match, such as `kinds/shop*.md`, in the order of the patterns."""
    found = [sorted(DOCS.glob(pattern)) for pattern in patterns]
    assert all(found), f"No page matches one of {patterns}."
    return "\n".join(page.read_text(encoding="utf-8") for matches in found for page in matches)
