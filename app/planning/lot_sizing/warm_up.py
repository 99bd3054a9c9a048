"""Compiles every kernel, or loads it from the cache, so that no job's time goes on that."""

from app.planning.core.options import LONGEST_JOB, Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.annealing.annealer import Annealer
from app.planning.lot_sizing.methods.annealing.schedule import new_schedule, to_solution
from app.planning.lot_sizing.methods.annealing.sizing import stock_traces
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.lagrangian.ascent import SubgradientAscent
from app.planning.lot_sizing.methods.multilevel.annealer import MultilevelAnnealer
from app.planning.lot_sizing.methods.multilevel.data import data_of
from app.planning.lot_sizing.methods.problem_data import pack

_PLAN = {
    "kind": "lot_sizing",
    "periods": 3,
    "items": [{"id": name, "demand": 1, "recipe": {"M": 1}} for name in "AB"],
    "materials": [{"id": "M"}],
    "lines": [
        {
            "id": "L",
            "capacity": 9,
            "products": [{"item": name, "unit_time": 1} for name in "AB"],
            "changeovers": {"A": {"B": 1}},
        }
    ],
}


def warm_up() -> None:
    """It starts no solver, whose threads would not survive the fork that each job runs in."""
    instance = build_instance(LOT_SIZING.parse_plan(_PLAN))
    data = pack(instance)
    search = Search(LOT_SIZING, instance.plan, Options(work_limit=1, time_limit=LONGEST_JOB))
    annealer = Annealer(search, instance, data, 0)
    annealer.lot_for_lot(new_schedule(instance, data))
    schedule = annealer.cool(annealer.complete(new_schedule(instance, data)), annealer.free, 1, 1, 1).schedule
    stock_traces(data, schedule.quantity)
    to_solution(instance, data, schedule)
    SubgradientAscent(search, instance, data).climb(0.1, 1, 1)
    multilevel = MultilevelAnnealer(instance, data_of(instance), [0])
    multilevel.start_from(None, open_all=True)
    multilevel.step(1.0, 1.0, 1.0)
