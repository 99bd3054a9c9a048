"""The linear relaxation of a model, tightened from a pool of valid inequalities of which few will ever bind."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from app.planning.solvers.lp import Lp
from app.planning.solvers.mip_model import Floats, Linear, Model, weighted

LEAST_VIOLATION = 1e-3
"""As a share of the inequality's right side, or of 1 if that is less."""

MOST_NEW_ROWS = 0.15
"""In a round, as a share of the model's own rows. Smaller rounds end sooner, and each gives a bound."""


class Cut(NamedTuple):
    """The sum of factor times term is at least `least`."""

    terms: Sequence[tuple[float, Linear]]
    least: float
    group: object = None
    """Cuts of one group are much alike, so a round adds only the most violated of them."""


def rising_bounds(model: Model, cuts: Sequence[Cut], remaining: Callable[[], float], gain: float) -> Iterator[float]:
    """The optimum after each round, until the time is up or a round raises it by less than the share `gain`."""
    matrix = model.matrix()
    lp, before = Lp(replace(matrix, whole=np.zeros_like(matrix.whole))), -np.inf
    pool: tuple[Any, Floats] | None = None
    numbers: dict[object, int] = {}
    groups = np.array([numbers.setdefault(cut.group or k, len(numbers)) for k, cut in enumerate(cuts)])
    scales = np.array([max(abs(cut.least), 1.0) for cut in cuts])
    while lp.solve(remaining):
        yield (bound := lp.objective)
        if not cuts or bound - before <= gain * abs(bound):
            return
        before, (rows, least) = bound, (pool := pool or _as_rows(model, cuts))
        violation = (least - rows @ lp.values()) / scales
        worst_first = np.argsort(-violation)[: np.count_nonzero(violation > LEAST_VIOLATION)]
        chosen = worst_first[np.sort(np.unique(groups[worst_first], return_index=True)[1])]
        if not len(chosen := chosen[: max(int(MOST_NEW_ROWS * len(matrix.row_lower)), 100)]):
            return
        lp.add_rows(rows[chosen], least[chosen])


def _as_rows(model: Model, cuts: Sequence[Cut]) -> tuple[Any, Floats]:
    """Cuts share most of their terms, so each term is expanded only once."""
    terms = {id(term): term for cut in cuts for _, term in cut.terms}
    place, sums = {key: k for k, key in enumerate(terms)}, [weighted([(1.0, term)]) for term in terms.values()]
    by_term = _sparse([[(f, place[id(term)]) for f, term in cut.terms] for cut in cuts], len(terms))
    by_column = _sparse([[(f, model.columns[v]) for v, f in each.items()] for each in sums], len(model.columns))
    constants = np.array([each.constant for each in sums], dtype=np.float64)
    return by_term @ by_column, np.array([cut.least for cut in cuts]) - by_term @ constants


def _sparse(rows: list[list[tuple[float, int]]], width: int) -> Any:
    factors, columns = np.array([entry for row in rows for entry in row], dtype=np.float64).reshape(-1, 2).T
    starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((factors.copy(), columns.astype(np.int32), starts), shape=(len(rows), width))
