"""Messages as a planner reads them on the page: with names for ids, and days and weeks for dated periods."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.schema import Item, Line, LotSizingPlan, Material, Resource
from app.planning.lot_sizing.wording import named

_MENTION = re.compile(
    r"(?:\b(?P<within>[Ii]n )?(?P<noun>(?i:period|line|resource|item|material|supplier|order|run)) )?"
    r'(?P<id>"(?:[^"\\]|\\.)*")'
)


def plain_words(plan: LotSizingPlan) -> Callable[[str], str]:
    """An id is replaced only where it is clear what it stands for, and where its name is no other's."""
    timeline = arrays_of(plan).timeline
    lengths = dict(zip(map(named, timeline.labels), timeline.lengths, strict=False))
    owners: dict[str, Sequence[Item | Material | Line | Resource]] = {
        "line": plan.lines,
        "resource": plan.resources,
        "item": plan.items,
        "material": plan.materials,
        "": [*plan.items, *plan.materials],
    }

    @cache
    def names(noun: str) -> dict[str, str]:
        entries = owners.get(noun, ())
        counts = Counter(text for each in entries for text in {each.id, each.name or each.id})
        return {
            named(each.id): named(each.name)
            for each in entries
            if each.name and counts[each.name] == counts[each.id] == 1
        }

    def reworded(match: re.Match[str]) -> str:
        within, noun, id = match["within"] or "", (match["noun"] or "").lower(), match["id"]
        if not noun and id in lengths:
            return id.strip('"')
        if noun != "period" or lengths.get(id) not in (1, 7):
            return match[0].removesuffix(id) + names(noun).get(id, id)
        day = id.strip('"')
        if lengths[id] == 1:
            return {"in ": "on ", "In ": "On ", "": ""}[within] + day
        the = "The" if match["noun"] == "Period" else "the"
        return f"{within}{the} week from {day}"

    return lambda message: _MENTION.sub(reworded, message)
