"""What the past leaves in the next plan: opening lots, receipts, open orders, backlog and forecasts."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from app.planning.core.calendars import date_of, day_of, ordinal
from app.planning.lot_sizing.arrays.demand import weekday_weights, weight_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.rolling.ledger import ItemLedger, Ledger
from app.planning.lot_sizing.rolling.past import Past
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.rolling.series import EVENLY, moved_receipts
from app.planning.lot_sizing.schema import SMALLEST_STEP, LotSizingPlan
from app.planning.lot_sizing.wording import figure, named

Raw = dict[str, Any]

DECIMALS = 9


def opening_stock(ledger: Ledger) -> float | list[Raw]:
    lots: list[Raw] = [
        {"quantity": round(units, DECIMALS)} | ({"usable_until": label} if (label := ledger.move.label(expiry)) else {})
        for expiry, units in sorted(ledger.lots.items())
        if units >= SMALLEST_STEP / 1000
    ]
    if ledger.owed >= SMALLEST_STEP:
        lots.append({"quantity": -round(ledger.owed, DECIMALS)})
    if len(lots) > 1 or any("usable_until" in lot for lot in lots):
        return lots
    return lots[0]["quantity"] if lots else 0


def receipts(ledger: Ledger) -> float | list[float]:
    """Those still to come, with the output in quarantine and the orders under way."""
    move, stated = ledger.move, ledger.stock.given.receipts
    if isinstance(stated, list):
        units = moved_receipts(stated, move)
    elif ledger.under_way:
        units = [stated] * move.new.count
    else:
        return stated
    for arrival, expiry, quantity in ledger.under_way:
        what = f"{figure(quantity)} of {named(ledger.stock.id)}"
        if (t := move.new_period(arrival)) == move.new.count:
            ledger.warn("arrives_after_horizon", f"{what} leave quarantine after the horizon, and are left out.")
            continue
        units[t] = round(units[t] + quantity, DECIMALS)
        if math.isfinite(expiry) and move.new_period(ledger.fresh(move.new_starts[t])) != move.new_period(expiry):
            message = (
                f"{what} leave quarantine inside period {named(move.new.labels[t])}. As a receipt, their shelf life "
                "counts from its first day, so they expire sooner than they did."
            )
            ledger.warn("expires_sooner", message)
    return units if any(units) else 0


def open_orders(plan: LotSizingPlan, past: Past, move: Move) -> Iterator[Raw]:
    """Backlog stays with its order. Any other becomes an order too, so that it keeps its age from roll to roll."""
    taken = {order.id for order in plan.orders}
    for order in plan.orders:
        claim = past.items[order.item].orders[order.id]
        if claim.units > SLACK or (claim.period >= move.passed and claim.units == order.quantity):
            changes = {"quantity": round(claim.units, DECIMALS), "due": _placeable(order.due, move)}
            yield order.model_dump(exclude_unset=True) | changes
    for item, ledger in past.items.items():
        waiting: dict[str, float] = defaultdict(float)
        for claim in ledger.waiting:
            if claim.order is None:
                waiting[move.old.labels[claim.period]] += claim.units
        for label, units in waiting.items():
            if units >= SMALLEST_STEP:
                taken.add(name := _unused(f"backlog {item} {label}"[:190], taken))
                yield {"id": name, "item": item, "due": _placeable(label, move), "quantity": round(units, DECIMALS)}


def _placeable(due: str, move: Move) -> str:
    return move.new.labels[0] if move.new.place(due) is None else due


def _unused(name: str, taken: Container[str]) -> str:
    found, number = name, 1
    while found in taken:
        number += 1
        found = f"{name}/{number}"
    return found


def warn_of_longer_waits(ledger: ItemLedger, served: Sequence[float]) -> None:
    """The next plan lets its backlog wait as if it were new. That matters where what is `served` comes too late."""
    move, ahead, too_late = ledger.move, 0.0, 0.0
    allowed = move.new_period(min(ledger.deadline(move.start), move.new_starts[-1] - 1))
    for claim in ledger.waiting:
        ahead += claim.units
        if (last := move.new_period(min(ledger.deadline(ledger.due(claim)), move.new_starts[-1] - 1))) < allowed:
            too_late = max(too_late, ahead - sum(served[: last + 1]))
    if too_late > SLACK:
        message = (
            f"The runs that remain do not serve {figure(too_late)} of the backlog of {named(ledger.stock.id)} within "
            "its max_backlog_periods. The next plan counts that wait from its own start; a later roll counts it from "
            "the due date, and closes what is too late as lost."
        )
        ledger.warn("backlog_waits_longer", message)


def open_forecasts(plan: LotSizingPlan, past: Past, move: Move) -> Iterator[Raw]:
    """Each is cut to the days that are left, so that it gives each of them the demand that it did."""
    for forecast in plan.forecasts:
        first, after = ordinal(forecast.first_day), ordinal(forecast.to) + 1
        if after <= move.start:
            continue
        ordered, still_open, start = 0.0, 0.0, max(first, move.start)
        for claim in past.items[forecast.item].orders.values():
            if claim.order and first <= (day := day_of(claim.order.due) or 0) < after:
                ordered += claim.order.quantity
                still_open += claim.units if day >= start else 0.0
        left = forecast.model_dump()
        if first < start or still_open != ordered:
            weights = weekday_weights(plan) if weight_of(first, after, weekday_weights(plan)) else EVENLY
            share = weight_of(start, after, weights) / weight_of(first, after, weights)
            units = max(forecast.quantity - ordered, 0.0) * share + still_open
            left |= {"from": date_of(start), "quantity": round(units, DECIMALS)}
        yield left
