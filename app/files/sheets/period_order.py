"""The order of periods that rows name, and what their labels show to be missing, repeated or out of place."""

import datetime
import graphlib
import itertools
import re
from collections.abc import Iterator, Sequence

from app.files.sheets.dates import MONTHS
from app.files.sheets.names import fold
from app.files.sheets.periods import DAYS, ISO_DATE, style_of

Ranks = dict[str, tuple[int, ...]]
WEEKS = 52

_CLOCK = re.compile(r"(?<![0-9])([0-9]{1,2})(?::([0-9]{2})|h([0-9]{2})?)(?::00)?\s*([ap]m)?", re.IGNORECASE)


def in_order(sequences: Sequence[Sequence[str]], as_met: list[str]) -> list[str] | None:
    """The one order that the labels, or else the rows of each item, allow. None if there is none, or several.

    `as_met` has each label where the sheet first names it.
    """
    as_listed, ranks = _only_order(sequences), _ranks(as_met)
    if ranks is None:
        return as_listed
    ranked = sorted(as_met, key=ranks.__getitem__)
    if not (cycle := _cycle(ranks)):
        return ranked
    # Weeks 51, 52, 1, or Saturday to Friday.
    turns = [ranked[n:] + ranked[:n] for n in range(len(ranked))]
    if as_listed in turns:
        return as_listed
    possible = [turn for turn in turns if all(_follows(rows, turn) for rows in sequences)]
    steps = [(ranks[turn[0]][0] - ranks[turn[-1]][0]) % cycle for turn in turns]
    if steps[0] > (2 if cycle == WEEKS else 1) or len(ranked) < 2:
        return ranked  # the labels do not reach both ends of the year or week
    if max(steps) <= 1:
        return ranked if ranked in possible or not possible else possible[0] if len(possible) == 1 else None
    likely = turns[steps.index(max(steps))]
    shown = as_met == likely or (likely in possible and ranked not in possible)
    if shown:
        return likely
    return ranked if cycle <= 7 and (ranked in possible or not possible) else None


def _follows(rows: Sequence[str], order: list[str]) -> bool:
    remaining = iter(order)
    return all(label in remaining for label in rows)


def _only_order(sequences: Sequence[Sequence[str]]) -> list[str] | None:
    sorter = graphlib.TopologicalSorter[str]()
    for sequence in sequences:
        sorter.add(sequence[0])
        for before, after in itertools.pairwise(sequence):
            sorter.add(after, before)
    try:
        sorter.prepare()
    except graphlib.CycleError:
        return None
    order: list[str] = []
    while len(ready := sorter.get_ready()) == 1:
        order += ready
        sorter.done(*ready)
    return None if ready else order


def _ranks(labels: Sequence[str]) -> Ranks | None:
    for names in (DAYS, MONTHS):
        if all(fold(label) in names for label in labels):
            return {label: (names[fold(label)],) for label in labels}
    numbers = {label: tuple(int(digits[:20]) for digits in re.findall("[0-9]+", label)) for label in labels}
    styles = {style_of(label) for label in labels}
    if len(styles) > 1 or "@" in "".join(styles) or not all(numbers.values()):
        return None
    # With several numbers, only a leading year or a clock time says which counts most.
    sortable = all(len(numbers[label]) == 1 or re.match(r"[0-9]{4}\D|[0-9]{1,2}:", label) for label in labels)
    return numbers if sortable else None


def _cycle(ranks: Ranks) -> int:
    """After how many periods such labels may start again; 0 if they never do."""
    if all(fold(label) in DAYS for label in ranks):
        return 7 if max(ranks.values()) > (DAYS["friday"],) else 5
    if all(fold(label) in MONTHS for label in ranks):
        return 12
    return WEEKS if all(len(rank) == 1 and rank[0] <= WEEKS + 1 for rank in ranks.values()) else 0


def twins(labels: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Two spellings of one period, such as W1 and W01."""
    ranks, first = _ranks(labels), dict[object, str]()
    for label in labels:
        if (other := first.setdefault(ranks[label] if ranks else label.casefold(), label)) != label:
            yield other, label


def gaps(labels: Sequence[str]) -> list[tuple[str, str]]:
    """Neighbours with periods missing between them. A weekend is no gap."""
    ranks, pairs = _ranks(labels), list(itertools.pairwise(labels))
    if ranks is None or not pairs:
        return []
    if all(ISO_DATE.fullmatch(label) for label in labels):
        return _date_gaps(labels)
    cycle = _cycle(ranks)
    steps = {(a, b): ranks[b][-1] - ranks[a][-1] for a, b in pairs if ranks[a][:-1] == ranks[b][:-1] and ":" not in a}
    weekend = {(a, b) for a, b in steps if cycle == 7 and ranks[a] >= (4,) and ranks[b] == (0,)}
    steps = {pair: step % cycle if cycle and step < 0 else step for pair, step in steps.items() if pair not in weekend}
    return [pair for pair, step in steps.items() if step > 1]


def _date_gaps(labels: Sequence[str]) -> list[tuple[str, str]]:
    try:
        pairs = list(itertools.pairwise(map(datetime.date.fromisoformat, labels)))
    except ValueError:
        return []
    least = min((b - a).days for a, b in pairs)
    most = least + 3 if least >= 28 else least
    return [
        (str(a), str(b))
        for a, b in pairs
        if (b - a).days > most and not (least == 1 and (b - a).days <= 3 and b.weekday() == 0)
    ]


def run_backwards(labels: Sequence[str]) -> bool:
    """Dates that do not ascend, or numbered periods that descend throughout."""
    if len(labels) < 2 or (ranks := _ranks(labels)) is None:
        return False
    falls = [ranks[a] > ranks[b] for a, b in itertools.pairwise(labels)]
    return any(falls) if ISO_DATE.match(labels[0]) else all(falls) and len(falls) > 1


def speak_for_themselves(labels: Sequence[str]) -> bool:
    """As headers or as rows they are read in this order, and without a warning."""
    in_one_style = len({style_of(label) for label in labels}) == 1 and _ranks(labels) is not None
    doubts = run_backwards(labels) or gaps(labels) or list(twins(labels))
    return in_one_style and not doubts and in_order([labels], list(labels)) == list(labels)


def same_time(label: str, name: str) -> bool:
    """Unless both give a time of day, or both a date as well, and those differ."""
    (own, wanted), dates = map(_minute, (label, name)), [ISO_DATE.match(each) for each in (label, name)]
    return own is None or wanted is None or (own == wanted and (not all(dates) or label[:10] == name[:10]))


def _minute(label: str) -> int | None:
    if (clock := _CLOCK.search(label)) is None:
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1]) % 24
    return hour * 60 + int(clock[2] or clock[3] or 0)
