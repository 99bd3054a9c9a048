"""What a list of the actuals leaves out: it went as planned or, if the lists are complete, it did not happen."""

from collections.abc import Iterator, Sequence

from app.planning.core.faults import Fault, path_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.rolling.facts import Fact, Facts
from app.planning.lot_sizing.schema.actuals import Actuals
from app.planning.lot_sizing.wording import figure, named, place_of

_ADVICE = "Report 0 for what did not happen, or say that the actuals are complete."


def _unreported(facts: Sequence[Fact], passed: int) -> list[int]:
    periods = {fact.period for fact in facts}
    return [] if None in periods else [t for t in range(passed) if t not in periods]


def fill_with_zeros(facts: Facts, planned: Outcome, passed: int) -> None:
    """An item's receipts are left alone, since they hold its own output in quarantine."""
    items = [facts.of["items", name] for name in planned.items]
    materials = [facts.of["materials", name] for name in planned.arrays.materials]
    flows = (("sold", items, passed), ("demand", items, passed), ("received", materials, passed))
    for section, stocks, periods in (*flows, ("counted", items, 0), ("counted", materials, 0)):
        lists: list[list[Fact]] = [getattr(stock, section) for stock in stocks]
        for rows in lists if any(lists) else ():
            missing = _unreported(rows, periods) if periods else [] if rows else [0]
            rows += [Fact(path_of("actuals", section), t, 0.0) for t in missing]


def assumptions(actuals: Actuals, facts: Facts, planned: Outcome, passed: int) -> Iterator[Fault]:
    """An export lists only what happened, so its gaps may be meant as zeros. A counted stock is not in doubt."""

    def warning(section: str, found: Sequence[str]) -> Iterator[Fault]:
        if getattr(actuals, section) and found:
            more = f", and {len(found) - 1:,} more" if found[1:] else ""
            message = f"Not reported, and so taken as {section} as planned: {found[0]}{more}. {_ADVICE}"
            yield Fault(code="taken_as_planned", message=message, path=path_of("actuals", section))

    def gaps(sort: str, section: str, due: dict[str, Sequence[float]]) -> list[str]:
        units = {
            name: sum(row[t] for t in _unreported(getattr(facts.of[sort, name], section), passed))
            for name, row in due.items()
            if not facts.of[sort, name].counted
        }
        return [f"{figure(quantity)} of {named(name)}" for name, quantity in units.items() if quantity > 0]

    yield from warning("made", [f"{figure(run.quantity)} of {place_of(run)}" for run in facts.unreported_runs])
    demand = {name: item.demand for name, item in planned.items.items() if not facts.of["items", name].demand}
    yield from warning("sold", gaps("items", "sold", dict(demand)))
    yield from warning("received", gaps("materials", "received", dict(planned.delivered)))
