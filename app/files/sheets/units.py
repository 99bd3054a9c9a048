"""Durations and daily rates as people write them: `3 days` or `0.02/day` in a cell, or `(days)` after a header."""

import re

from app.files.sheets.names import fold

DAYS, PER_DAY = "days", "per_day"
"""The one field of a number with its unit, such as `{"days": 3}`."""

_LENGTHS = {
    **dict.fromkeys(("d", "day", "days", "j", "jour", "jours"), (1, 1)),
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks", "sem", "semaine", "semaines"), (7, 1)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "heure", "heures"), (1, 24)),
}
"""In days, as a fraction."""
_WORD = r"(?P<word>[^\W\d_]+)\.?"
_IN_CELL = {
    DAYS: re.compile(rf"(?P<number>.*[0-9])\s*{_WORD}"),
    PER_DAY: re.compile(rf"(?P<number>.*?)(?:\s*/\s*|\s+(?:per|par|a)\s+){_WORD}", re.IGNORECASE),
}
_IN_HEADER = re.compile(rf"(?<![^\W\d_]){_WORD}\s*[)\]]?\s*$")
EXAMPLES = {DAYS: "a number of periods, or a time such as 3 days", PER_DAY: "a number, or a rate such as 0.02 per day"}


def split(text: str, unit: str) -> tuple[str, str] | None:
    """The number and the word for a length of time, if the text is such a duration or rate."""
    match = _IN_CELL[unit].fullmatch(text) if len(text) < 100 else None
    return (match["number"], fold(match["word"])) if match and fold(match["word"]) in _LENGTHS else None


def word_in(header: str) -> str | None:
    """The length of time that a header ends with."""
    match = _IN_HEADER.search(header)
    return fold(match["word"]) if match and fold(match["word"]) in _LENGTHS else None


def with_unit(number: float, unit: str, word: str) -> dict[str, float]:
    days, parts = _LENGTHS[word]
    if days == parts:
        return {unit: number}
    return {unit: number * days / parts if unit == DAYS else number * parts / days}
