"""What an infeasible production plan lacks, beginning with the lines and periods that are short of time."""

from collections import defaultdict

from app.planning.core.panels import Concern, Concerns, Panel, PanelLink, listed
from app.planning.core.result import Result
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.presentation.links import TODAY, Links
from app.planning.lot_sizing.presentation.worklists import report_of
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.actions import LotShortfall

_WAYS = {
    None: "Needed in any case",
    "capacity": "Add time",
    "capacity_and_material": "Add time and material",
    "material": "Get more material",
    "demand": "Serve less",
}
_WHAT = {
    "capacity": "Short of time",
    "material": "Short of material",
    "component": "Short of a component",
    "demand": "Not served",
}


def remedies(plan: LotSizingPlan, result: Result) -> list[Panel]:
    shortfalls = report_of(result).shortfalls
    return [Panel(TODAY, lambda _: _ways_out(plan, shortfalls))] if shortfalls else []


def _ways_out(plan: LotSizingPlan, shortfalls: list[LotShortfall]) -> list[Concerns]:
    links, ways = Links(plan), defaultdict[str | None, list[Concern]](list)
    for each in sorted(shortfalls, key=lambda each: links.periods[each.period]):
        ways[each.alternative].append(_concern(plan, links, each))
    remark = "This whole list is one way out, and one way out is enough." if len(ways.keys() - {None}) > 1 else ""
    return [listed(title, ways[way], remark if way else "") for way, title in _WAYS.items() if way in ways]


def _concern(plan: LotSizingPlan, links: Links, entry: LotShortfall) -> Concern:
    """Without a solution there is no tab for an item or a line, so it is only named."""
    named = ("line", entry.line), ("resource", entry.resource), ("material", entry.material), ("item", entry.item)
    sort, id = next((sort, id) for sort, id in named if id is not None)
    why = links.reworded(entry.message)
    if sort == "item":
        makers = [links.names["line"][plan.lines[m].id] for m, _ in arrays_of(plan).makers[id]]
        why += f" It is made on {', '.join(makers)}." if makers else " No line makes it."
    unit = links.time_unit if entry.type == "capacity" else links.units[sort, id]
    return Concern(
        _WHAT[entry.type], PanelLink(links.names[sort][id], None), entry.period, entry.amount, unit, why, "bad"
    )
