"""A small plant whose every figure can be followed by hand: a tank of base, then two fillers that share a crew."""

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.kinds import parse_plan


def plant():
    def filler(name, *items):
        products = [{"item": item, "unit_time": 1} for item in items]
        return {"id": name, "calendar": "day", "uses": {"crew": 2}, "products": products}

    changeovers = {"changeovers": {"nut": {"plain": 30}}, "carry_over": True, "last_item": "nut"}
    return {
        "kind": "lot_sizing",
        "name": "Plant",
        "horizon": {"start": "2027-03-15", "days": 2},
        "time_unit": "minute",
        "timezone": "Europe/Paris",
        "calendars": [{"id": "day", "week": {day: [["06:00", "14:00"]] for day in ("mon", "tue")}}],
        "resources": [{"id": "crew", "count": 3, "calendar": "day", "time_cost": 0.5}],
        "items": [
            {"id": "base", "initial_stock": 60},
            *({"id": name, "recipe": {"base": 1}} for name in ("plain", "nut", "fruit")),
        ],
        "lines": [
            {"id": "tank", "calendar": "day", "products": [{"item": "base", "unit_time": 0.5}]},
            filler("F1", "plain", "nut") | changeovers,
            filler("F2", "fruit"),
        ],
    }


def runs(plain=120, nut=60):
    """The fruit is made from the opening stock, and the others from Monday's tank."""
    rows = [("tank", 15, "base", 240), ("F2", 15, "fruit", 60), ("F1", 15, "plain", plain), ("F1", 16, "nut", nut)]
    return {"runs": [{"line": m, "period": f"2027-03-{t}", "item": i, "quantity": q} for m, t, i, q in rows if q]}


def solve(plan):
    return Search(*parse_plan(plan), Options(time_limit=300, threads=1, gap=0)).run()
