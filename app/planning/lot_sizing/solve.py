"""Chooses the method for a lot-sizing job."""

from app.planning.lot_sizing.exact import solve_exactly
from app.planning.lot_sizing.instance import build_instance
from app.planning.lot_sizing.model_runs import LotSearch

METHODS = {"auto": solve_exactly, "mip": solve_exactly}


def solve(search: LotSearch) -> None:
    METHODS.get(search.options.method, solve_exactly)(search, build_instance(search.plan))


def warm_up() -> None:
    """Importing this module has loaded the solvers, and the exact model has nothing to compile."""
