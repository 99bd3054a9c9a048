"""Which mixed-integer solver a job uses."""

from typing import Any

from app.planning.core.search import Search
from app.planning.solvers import mip_cbc


def solver_for(search: Search[Any, Any], automatic: str) -> str:
    """The job's solver, or `automatic` for `auto`, unless that cannot run here. It is also noted for the result."""
    solver = automatic if search.options.solver == "auto" else search.options.solver
    if solver == "cbc" and (program := mip_cbc.program()) != mip_cbc.bundled_program():
        solver, instead = ("highs", "HiGHS") if program is None else ("cbc", "the CBC on the PATH")
        search.warn("solver_replaced", f"The CBC that comes with PuLP cannot run on this machine, so {instead} ran.")
    search.solver = solver
    return solver
