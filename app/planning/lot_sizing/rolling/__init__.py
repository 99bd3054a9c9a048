"""Rolling: from a plan, its solution and what really happened, to the plan that starts later. It needs no solver."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.planning.core.faults import Fault, InvalidInput, parse
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.arrays.demand import weekday_weights
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.check import check
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.rolling import stocks
from app.planning.lot_sizing.rolling.past import Past
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.rolling.remainder import first_deliveries, remaining_deliveries, remaining_runs
from app.planning.lot_sizing.rolling.series import moved, moved_demand
from app.planning.lot_sizing.rolling.stocks import Raw
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.actuals import Actuals
from app.planning.lot_sizing.validation.plan_faults import PER_PERIOD_FIELDS, plan_faults
from app.planning.lot_sizing.wording import named, thinned


@dataclass(frozen=True)
class Rolled:
    plan: LotSizingPlan
    solution: LotSizingSolution
    """The remainder of the old one. It may break rules once the data or the periods have changed."""
    warnings: list[Fault]
    costs: dict[str, float]
    """Of the periods that have passed, as they really went, with the `order_cost` of the orders now under way."""
    stocks: dict[str, Balance]
    """Each item's units in those periods."""
    materials: dict[str, Balance]


def roll(
    plan: LotSizingPlan,
    solution: LotSizingSolution,
    to: str,
    actuals: Actuals | None = None,
    extend: bool | None = None,
) -> Rolled:
    """The plan that starts with the period `to`.

    With `extend`, periods are added at the end for those that have passed. By default they are for a plan with a
    `horizon`, and not for one that lists its `periods`. Faults are raised under `to`, `solution` and `actuals`.
    """
    move, warnings = Move(plan, to, extend), _solution_warnings(plan, solution)
    planned = Outcome(plan, solution.runs, solution.deliveries)
    past, first = Past(planned, actuals or Actuals(), move), first_deliveries(planned, move)
    for name, ledger in past.materials.items():
        for t in range(move.passed, min(first[name], move.old.count)):
            ledger.expect(move.old_starts[t], ledger.fresh(move.old_starts[t]), planned.ordered[name][t])
    frozen_periods = min(plan.frozen_periods, move.new.count)
    runs, fixed_runs = remaining_runs(planned, move, frozen_periods)
    raw = _moved(plan, past, move)
    _put(raw, "frozen_periods", frozen_periods)
    _put(raw, "fixed_runs", [run.model_dump(exclude_none=True) for run in fixed_runs])
    remainder = LotSizingSolution(runs=runs, deliveries=remaining_deliveries(planned, move, first))
    _publish(raw, remainder, move)
    rolled = parse(LotSizingPlan, raw, plan_faults(raw))
    ahead = Outcome(rolled, runs)
    for name, book in past.items.items():
        if book.waiting and book.stock.lost_sale_cost is not None:
            stocks.warn_of_longer_waits(book, ahead.stocks[name].served)
    warnings += [*past.warnings, *(each for ledger in past.ledgers for each in ledger.warnings)]
    return Rolled(
        plan=rolled,
        solution=remainder,
        warnings=thinned([*warnings, *_missing_demand(planned, rolled, move)]),
        costs=past.costs(first),
        stocks={name: book.balance for name, book in past.items.items()},
        materials={name: ledger.balance for name, ledger in past.materials.items()},
    )


def _solution_warnings(plan: LotSizingPlan, solution: LotSizingSolution) -> list[Fault]:
    """A solution that names what the plan lacks belongs to another plan, and is refused."""
    broken = check(plan, solution.model_copy(update={"evidence": None})).violations
    if foreign := [each for each in broken if each.code.startswith("unknown_") or each.code == "item_not_on_line"]:
        first = foreign[0].under("solution")
        more = f" The same holds in {len(foreign) - 1:,} more places." if foreign[1:] else ""
        said = first.message.partition(" Did you mean")[0] if first.code == "unknown_period" else first.message
        message = f"{said}{more} Is this the result of another day's plan? Solve this plan, and roll that result."
        raise InvalidInput([first.model_copy(update={"message": message})])
    if not broken:
        return []
    message = f"The solution breaks rules in {len(broken):,} places, and is rolled as it stands. {broken[0].message}"
    return [Fault(code="invalid_solution", message=message, path="solution")]


def _put(entry: Raw, field: str, value: object) -> None:
    """An empty field is left out."""
    if value:
        entry[field] = value
    else:
        entry.pop(field, None)


def _moved(plan: LotSizingPlan, past: Past, move: Move) -> Raw:
    raw = plan.model_dump(exclude_unset=True) | move.fields
    for section, fields in PER_PERIOD_FIELDS.items():
        for entry in raw.get(section, ()):
            for field in fields:
                if field not in ("demand", "receipts") and isinstance(entry.get(field), list):
                    entry[field] = moved(field, entry[field], move)
    for item in raw["items"]:
        item |= moved_demand(item, move, weekday_weights(plan))
    for entry, ledger in zip([*raw["items"], *raw.get("materials", ())], past.ledgers, strict=True):
        _put(entry, "initial_stock", stocks.opening_stock(ledger))
        _put(entry, "receipts", stocks.receipts(ledger))
    for m, line in enumerate(raw["lines"]):
        _put(line, "last_item", line.get("carry_over") and past.last_item(m))
    _put(raw, "orders", list(stocks.open_orders(plan, past, move)))
    _put(raw, "forecasts", list(stocks.open_forecasts(plan, past, move)))
    return raw


def _publish(raw: Raw, remainder: LotSizingSolution, move: Move) -> None:
    """The floor knows nothing yet of a period that was added, nor of the days into which a week was split."""
    _put(raw, "published_runs", [run.model_dump(exclude={"id", "metadata"}) for run in remainder.runs])
    _put(raw, "published_deliveries", [delivery.model_dump() for delivery in remainder.deliveries])
    raw.pop("published_periods", None)
    if (known := next((t for t in range(move.new.count) if not move.is_kept(t)), None)) is not None:
        raw["published_periods"] = known
    if isinstance(raw.get("change_cost"), list):
        raw["change_cost"] = moved("change_cost", raw["change_cost"], move)


def _missing_demand(planned: Outcome, rolled: LotSizingPlan, move: Move) -> Iterator[Fault]:
    """A week without any demand is unlikely to be meant, while a single day may well be."""
    if move.new_starts[-1] <= move.old_starts[-1]:
        return
    since = min(move.old_starts[-1], move.new_starts[-1] - (7 if move.old.days else 1))
    first = max(move.new_period(since), 0)
    items = [name for name, item in arrays_of(rolled).items.items() if not any(item.demand[first:])]
    if items := [name for name in items if any(planned.items[name].demand)]:
        which = named(items[0]) + (f" and {len(items) - 1:,} more items have" if items[1:] else " has")
        message = f"{which} no demand from period {named(move.new.labels[first])} on. Add the forecast for that time."
        yield Fault(code="no_demand_at_end", message=message)
