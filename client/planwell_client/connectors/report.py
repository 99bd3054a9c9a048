"""A cycle's proposal as text for the planner."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from planwell_client.connectors.changes import Change
from planwell_client.connectors.cycle import Proposal
from planwell_client.connectors.ledger import Need
from planwell_client.connectors.plant import Plant, listed
from planwell_client.connectors.scope import Scope
from planwell_client.models import LotSizingResult


def amount(quantity: float, unit: str | None) -> str:
    return f"{quantity:,.6f}".rstrip("0").rstrip(".") + (f" {unit}" if unit else "")


def describe(change: Change, plant: Plant) -> list[str]:
    """The cells of a change's row. The last says what the draft was before."""
    old, new = change.old, change.new
    name = new.item if new else (old and old.item) or ""
    unit = plant.items[name].unit if name else ""
    cells = [change.action, name]
    if new:
        cells += [amount(new.quantity, unit), str(new.start), new.clock, new.line]
    if old and not new:
        cells += [amount(old.quantity, unit), str(old.start), "", old.lines[0] if old.lines else ""]
    was = ""
    if old and change.action == "update":
        was = f"was {amount(old.quantity, unit)}, {', '.join([str(old.start), *old.lines[:1]])}"
        was += ", by an earlier bill" if old.outdated else ""
    return [*cells, was]


def tally(changes: Iterable[Change]) -> str:
    counts = Counter(change.action for change in changes)
    return f"{counts['create']:,} new, {counts['update']:,} changed, {counts['delete']:,} deleted"


def report(proposal: Proposal, scope: Scope) -> str:
    return "\n\n".join(_sections(proposal, scope))


def _sections(proposal: Proposal, scope: Scope) -> Iterator[str]:
    plant, result = scope.plant, proposal.result
    last = plant.today + dt.timedelta(scope.settings.release_days - 1)
    heading = f"{plant.name}, {plant.today} to {scope.end - dt.timedelta(1)}"
    yield f"{heading}: {_verdict(result)} (job {proposal.job})" if result else f"{heading}: nothing needs to be made."
    if proposal.lacking:
        title = "Confirmed orders that lack an input. The plan still counts on their dates, so move or supply them"
        yield _section(title, [_lack(each, plant) for each in proposal.lacking], 20)
    if proposal.changes:
        yield _section(f"Draft orders up to {last}", [describe(change, plant) for change in proposal.changes], None)
    if result:
        yield from _needs_attention(result, last)
    if proposal.notes:
        yield listed("Notes", proposal.notes)


def _lack(lack: Need, plant: Plant) -> list[str]:
    return [lack.item, amount(lack.quantity, plant.items[lack.item].unit), str(lack.day), ", ".join(lack.orders)]


def _verdict(result: LotSizingResult) -> str:
    gap = "" if result.gap is None else f", at most {result.gap:.1%} above the best"
    quality = ", proved optimal" if result.status == "optimal" else gap
    statuses = [order.status for order in result.report.orders]
    served = f"; {statuses.count('on_time'):,} of {len(statuses):,} customer orders on time" if statuses else ""
    return f"cost {result.objective:,.2f}{quality}{served}"


def _needs_attention(result: LotSizingResult, last: dt.date) -> Iterator[str]:
    found = result.report
    fixed = [
        [run.reference or "", run.item, amount(run.quantity, run.unit), run.period, run.line]
        for run in found.runs
        if run.fixed
    ]
    troubled = [
        [
            o.id,
            o.customer or "",
            o.item,
            f"due {o.due}",
            f"{amount(o.short or o.late, o.unit)} {o.status}",
            o.message or "",
        ]
        for o in found.orders
        if o.status in ("late", "short")
    ]
    purchases = [
        [
            each.material,
            amount(each.quantity, each.unit),
            f"order {each.order_on}",
            f"needed {each.needed_on}",
            each.supplier or "",
        ]
        for each in found.purchases
        if (each.order_on or "") <= str(last)
    ]
    exceptions = [[each.type.replace("_", " "), each.id, each.period, each.message] for each in found.exceptions]
    warnings = [
        [each.message]
        for code in dict.fromkeys(warning.code for warning in result.warnings)
        for each in [warning for warning in result.warnings if warning.code == code][:3]
    ]
    for title, rows in (
        ("Orders that are kept as they are", fixed),
        ("Customer orders that are late or short", troubled),
        (f"To buy by {last}, which the drafts rely on (not written)", purchases),
        ("Exceptions, dearest first", exceptions),
        ("Warnings, at most three of a kind", warnings),
    ):
        if rows:
            yield _section(title, rows, 20)


def _section(title: str, rows: Sequence[Sequence[str]], most: int | None) -> str:
    widths = [max(map(len, column)) for column in zip(*rows[:most], strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return listed(title, lines, most or len(lines))
