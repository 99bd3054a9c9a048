"""Shorthands for the tests of the mixed-integer methods."""

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance

SOLVERS = ("cbc", "highs")


def searched(method, raw, solver="highs", *, start=None, time_limit=60.0, **arguments):
    """The search after `method` alone has worked on it."""
    plan = LOT_SIZING.parse_plan(raw)
    search = Search(LOT_SIZING, plan, Options(solver=solver, gap=0.0, threads=1, time_limit=time_limit))
    if start is not None:
        search.offer(LOT_SIZING.parse_solution(start))
    search.offered_bounds = []  # the search shows no bound above its best plan
    offer_bound = search.offer_bound
    search.offer_bound = lambda bound, *source: (search.offered_bounds.append(bound), offer_bound(bound, *source))
    method(search, build_instance(plan), **arguments)
    return search


def unhurried(raw, **options):
    """A search that has not begun, and that neither the time nor the work will end."""
    return Search(LOT_SIZING, LOT_SIZING.parse_plan(raw), Options(time_limit=1e5, work_limit=1e5, **options))


def one_line(periods, items, *, product=None, materials=(), fixed_runs=(), **line):
    """A plan in which line "L" makes every item, at one time unit each unless `product` says otherwise."""
    products = [{"item": item["id"], "unit_time": 1} | (product or {}) for item in items]
    lines = [{"id": "L", "products": products, **line}]
    plan = {"kind": "lot_sizing", "periods": periods, "items": items, "lines": lines}
    return plan | {"materials": list(materials), "fixed_runs": list(fixed_runs)}
