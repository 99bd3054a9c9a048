"""Makes a solution of a scaled model hold in the plan's own units.

A solver keeps each row within about 1e-7 of its own unit. Where that unit is ten million grams, a gram goes missing,
and the check allows 0.001. This is one step of iterative refinement (Gleixner, Steffy and Wolter, 2016): with the
integers held, solve for the correction d = zoom * (x - point), whose errors are `zoom` times smaller in x.
"""

import time
from contextlib import suppress
from dataclasses import replace

import highspy
import numpy as np

from app.planning.solvers.mip_model import Floats, Matrix, SolverFailed
from app.planning.solvers.scaling import Scaled, Units

EXACT = 1e-7
"""A row that is broken by no more than this, in the model's unit and in the solver's, needs no correction."""
ROUND_OFF = 2.0**-51
"""Of the sum of a row's terms, the share that doubles cannot resolve."""
STEPS = ((2.0**20, 0.0), (2.0**20, 2e-4), (2.0**10, 0.0))
"""Zoom, and by how much of the model's unit a row may give way. Each is tried if those before have no solution."""
REACH = 1000
"""How far an integer that was solved as a fraction may move."""


def refined(scaled: Scaled, found: Floats, seconds: float) -> Floats | None:
    """The solver's point in the model's units. None if its integers allow no solution there, or time ran out."""
    model, units = scaled.original, scaled.units
    point = np.clip(found * units.columns, model.lower, model.upper)
    point[model.whole] = np.round(point[model.whole])
    if _holds(model, units, point):
        return point
    deadline = time.monotonic() + seconds
    for zoom, give in STEPS:
        with suppress(SolverFailed):
            if (corrected := _corrected(scaled, point, zoom, give, deadline)) is not None:
                return corrected
    return None


def _room(model: Matrix, point: Floats) -> tuple[Floats, Floats]:
    """By how much each row must rise, and may rise. Round-off does not count as a breach."""
    activity, size = model.activity(point)
    lower, upper = model.row_lower - activity, model.row_upper - activity
    noise = np.where((lower > 0) & (lower <= ROUND_OFF * size), lower, 0.0)
    noise += np.where((upper < 0) & (upper >= -ROUND_OFF * size), upper, 0.0)
    return lower - noise, upper - noise


def _holds(model: Matrix, units: Units, point: Floats) -> bool:
    lower, upper = _room(model, point)
    return bool(np.all(np.maximum(lower, -upper) <= EXACT * np.minimum(units.rows, 1.0)))


def _corrected(scaled: Scaled, point: Floats, zoom: float, give: float, deadline: float) -> Floats | None:
    model, units, held = scaled.original, scaled.units, scaled.matrix.whole
    counts = model.whole & ~held
    reach = np.where(held, 0.0, np.where(counts, REACH, np.inf))
    lower, upper = _room(model, point)
    slack = np.minimum(give, EXACT * units.rows)
    around = replace(
        model,
        constant=0.0,
        cost=np.where(held, 0.0, model.cost),
        factors=np.where(held[model.columns], 0.0, model.factors),
        lower=np.maximum(model.lower - point, -reach),
        upper=np.minimum(model.upper - point, reach),
        whole=counts,
        row_lower=lower - slack,
        row_upper=upper + slack,
    )
    fine = Units(np.where(counts, 1.0, units.columns / zoom), units.rows / zoom, units.money / zoom)
    highs = fine.restate(around).load()
    options = {"threads": 1, "time_limit": max(deadline - time.monotonic(), 0.0), "mip_max_nodes": 200}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    step = np.array(highs.getSolution().col_value) * fine.columns
    corrected: Floats = np.clip(point + np.where(counts, np.round(step), step), model.lower, model.upper)
    return corrected
