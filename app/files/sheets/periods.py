"""Which headers are periods, and in what order a long table's periods come."""

import graphlib
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from app.files.sheets.dates import MONTHS
from app.files.sheets.names import fold, is_sum

_DAYS = (
    "monday mon lundi lun",
    "tuesday tue tues mardi mar",
    "wednesday wed mercredi mer",
    "thursday thu thur thurs jeudi jeu",
    "friday fri vendredi ven",
    "saturday sat samedi sam",
    "sunday sun dimanche dim",
)
DAYS = {name: number for number, names in enumerate(_DAYS) for name in names.split()}
_NOTES = re.compile("(comment|commentaire|note|remark|remarque|description|unit|unite|uom)s?")
_ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")


def style_of(label: str) -> str:
    """What the labels of one horizon have in common: W27 is like W28, and Monday like Tuesday."""
    words = (fold(word) for word in re.findall(r"[^\W\d_]+|[0-9]+", label[:10] if _ISO_DATE.match(label) else label))
    return " ".join("#" if word.isdecimal() else "@" if word in DAYS or word in MONTHS else word for word in words)


def periods_among(headers: Sequence[str], hold_numbers: Sequence[bool]) -> list[bool]:
    """Where most headers are in one style, the periods run from the first to the last of those.

    Otherwise they are the columns that hold numbers. Totals and notes never are.
    """
    possible = [not is_sum(header) and not _NOTES.fullmatch(fold(header)) for header in headers]
    styles = [style_of(header) if allowed else "" for header, allowed in zip(headers, possible, strict=True)]
    style, count = next(iter(Counter(s for s in styles if "#" in s or "@" in s).most_common(1)), ("", 0))
    if not count or 2 * count < sum(possible):
        return [allowed and numbers for allowed, numbers in zip(possible, hold_numbers, strict=True)]
    first, last = styles.index(style), len(styles) - 1 - styles[::-1].index(style)
    return [possible[n] and first <= n <= last and (styles[n] == style or hold_numbers[n]) for n in range(len(headers))]


def in_order(sequences: Iterable[Sequence[str]]) -> list[str] | None:
    """The one order that the labels, or else the rows of each item, allow. None if there is none, or several."""
    sorter = graphlib.TopologicalSorter[str]()
    labels: dict[str, None] = {}
    for sequence in sequences:
        labels |= dict.fromkeys(sequence)
        sorter.add(sequence[0])
        for before, after in itertools.pairwise(sequence):
            sorter.add(after, before)
    as_listed, ranks = _only_order(sorter), _ranks(list(labels))
    if ranks is None:
        return as_listed
    ranked = sorted(labels, key=ranks.__getitem__)
    if as_listed and not _ISO_DATE.match(ranked[0]):  # weeks 51, 52, 1, or Saturday to Friday
        turn = ranked.index(as_listed[0])
        if as_listed == ranked[turn:] + ranked[:turn]:
            return as_listed
    return ranked


def _only_order(sorter: graphlib.TopologicalSorter[str]) -> list[str] | None:
    try:
        sorter.prepare()
    except graphlib.CycleError:
        return None
    order: list[str] = []
    while len(ready := sorter.get_ready()) == 1:
        order += ready
        sorter.done(*ready)
    return None if ready else order


def _ranks(labels: list[str]) -> dict[str, tuple[int, ...]] | None:
    for names in (DAYS, MONTHS):
        if all(fold(label) in names for label in labels):
            return {label: (names[fold(label)],) for label in labels}
    numbers = {label: tuple(int(digits[:20]) for digits in re.findall("[0-9]+", label)) for label in labels}
    styles = {style_of(label) for label in labels}
    if len(styles) > 1 or "@" in "".join(styles):
        return None
    # With several numbers, only a leading year or a clock time says which counts most.
    sortable = all(len(numbers[label]) == 1 or re.match(r"[0-9]{4}\D|[0-9]{1,2}:", label) for label in labels)
    return numbers if sortable else None
