"""The method `auto`: one thread searches for plans while another proves how good they are, and then joins in."""

from concurrent.futures import ThreadPoolExecutor

from app.planning.lot_sizing.bound.families import family_bound
from app.planning.lot_sizing.bound.prove import raise_bound
from app.planning.lot_sizing.exact import estimated_size, solve_exactly
from app.planning.lot_sizing.instance import Floats
from app.planning.lot_sizing.search.episodes import Episodes, Leader
from app.planning.lot_sizing.shortfalls import explain_if_infeasible

TINY_MODEL = 150
"""Variables. The exact model of such a plan is solved sooner than anything else could start."""

SMALL_MODEL, SMALL_SEQUENCED_MODEL = 15_000, 3_000
"""Variables. Above this, the exact model rarely gains on the Lagrangian bound."""

BOUND_SHARE = 0.25
"""Of the time limit."""


def solve(leader: Leader) -> None:
    search = leader.search
    if estimated_size(leader.instance) <= TINY_MODEL:
        solve_exactly(search, leader.instance, seconds=search.remaining / 2)
    if search.should_stop():
        return
    episodes = Episodes(leader, 0)
    if search.threads == 1:
        episodes.next()
        _prove(leader, share=0.5)
        episodes.run()
        return

    def assist(number: int) -> None:
        if number == 1:
            _prove(leader, share=1.0)
        Episodes(leader, number).run()

    with ThreadPoolExecutor(search.threads - 1) as pool:
        helpers = [pool.submit(assist, number) for number in range(1, search.threads)]
        try:
            episodes.run(until=lambda: any(helper.done() for helper in helpers))
            for helper in helpers:
                helper.result()
        except BaseException:
            search.stop()
            raise


def _prove(leader: Leader, share: float) -> None:
    """Bound the cost, or show that there is no plan, in at most about `share` of the time that is left."""
    search, instance, plant = leader.search, leader.instance, leader.plant

    def share_prices(prices: Floats) -> None:
        leader.scarcity = prices - plant.cell["time_cost"]

    prices = raise_bound(search, instance, plant, BOUND_SHARE * search.remaining, share_prices)
    if search.should_stop():
        return
    if estimated_size(instance) <= (SMALL_SEQUENCED_MODEL if plant.cell["sequenced"].any() else SMALL_MODEL):
        solve_exactly(search, instance, seconds=share * search.remaining, threads=1)
    elif search.best is None:
        explain_if_infeasible(search, instance)
    elif instance.lines.slot_length.all():
        bound = family_bound(search, instance, prices, 0.9 * share * search.remaining)
        if bound is not None:
            search.offer_bound(bound)
