"""Which headers are periods."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from app.files.sheets.dates import MONTHS
from app.files.sheets.names import CHOICE_ALIASES, fold, names_a_sum
from app.planning.core.calendars import WEEKDAYS

DAYS = {name: number for number, day in enumerate(WEEKDAYS) for name in (day, *CHOICE_ALIASES[day])}
_NOTES = re.compile("(comment|commentaire|note|remark|remarque|description|unit|unite|uom)s?")
_PERIOD_STYLE = re.compile(r"(\w+ )?[#@]( ([#@h]|[ap]m|to))*")
ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")


def style_of(label: str) -> str:
    """What the labels of one horizon have in common: W27 is like W28, and Monday like Tuesday."""
    words = (fold(word) for word in re.findall(r"[^\W\d_]+|[0-9]+", label[:10] if ISO_DATE.match(label) else label))
    return " ".join("#" if word.isdecimal() else "@" if word in DAYS or word in MONTHS else word for word in words)


def is_period_like(label: str) -> bool:
    """A number, a date, a time, a weekday or a month, with at most a word before it. `SL 20 s` is none."""
    return _PERIOD_STYLE.fullmatch(style_of(label)) is not None


def weekdays_in(text: str) -> list[str]:
    """The weekdays of a list or range such as `Mon-Thu, Sat` or `lundi à vendredi`. Empty if it is not one."""
    days: list[str] = []
    for part in re.split("[,;+&]", text[:200]):
        ends = [DAYS.get(fold(name)) for name in re.split(r"(?i)[-\N{EN DASH}]|\s(?:to|à|au)\s", part)]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            return []
        days += (WEEKDAYS[(ends[0] + n) % 7] for n in range((ends[-1] - ends[0]) % 7 + 1))
    return list(dict.fromkeys(days))


def periods_among(headers: Sequence[str], hold_numbers: Sequence[bool]) -> list[bool]:
    """Where most headers are in one style, the periods run from the first to the last of those.

    Otherwise they are the columns that hold numbers. Totals and notes never are.
    """
    possible = [not names_a_sum(header) and not _NOTES.fullmatch(fold(header)) for header in headers]
    styles = [style_of(header) if allowed else "" for header, allowed in zip(headers, possible, strict=True)]
    if (style := _usual_style(list(itertools.compress(styles, possible)))) is None:
        return [allowed and numbers for allowed, numbers in zip(possible, hold_numbers, strict=True)]
    first, last = styles.index(style), len(styles) - 1 - styles[::-1].index(style)
    return [possible[n] and first <= n <= last and (styles[n] == style or hold_numbers[n]) for n in range(len(headers))]


def odd_ones(labels: Sequence[str]) -> list[bool] | None:
    """Which differ from the style of most. None if there is no such style."""
    styles = [style_of(label) for label in labels]
    return None if (usual := _usual_style(styles)) is None else [style != usual for style in styles]


def _usual_style(styles: Sequence[str]) -> str | None:
    style, count = next(iter(Counter(s for s in styles if "#" in s or "@" in s).most_common(1)), ("", 0))
    return style if count and 2 * count >= len(styles) else None
