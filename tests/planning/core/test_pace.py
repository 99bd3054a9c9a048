"""When a search counts as stalled. Its clock shows counted work here, so nothing depends on the time."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.pace import Pace
from app.planning.kinds import KINDS
from tests.planning.core.test_search import new_search, offer


def paced(*progress):
    """A pace with a stall limit of 10, after a cost and a bound at each of the times 0, 6, 12 and so on."""
    pace = Pace(work_limit=1000, stall_limit=10)
    for cost, bound in progress:
        pace.note(cost, bound)
        pace.count(6)
    return pace


@pytest.mark.parametrize(
    ("progress", "stalled"),
    [
        ([(1000, None), (999.5, None)], True),
        ([(1000, None), (998, None)], False),
        ([(1000, None), (1000, 1)], False),
        ([(1000, 900), (1000, 900.5)], True),
        ([(1000, 900), (999.4, 900.6)], False),
        ([(1000, 999), (1000, 999.2)], False),
        ([(1000, 900), (999.4, 900), (998.8, 900)], False),
        ([(-1000, -1100), (-1000.5, -1100)], True),
    ],
)
def test_progress_is_useful_from_a_thousandth_of_the_cost_or_a_tenth_of_the_gap(progress, stalled):
    assert paced(*progress).stalled is stalled


def test_a_search_without_a_solution_does_not_stall():
    pace = paced()
    pace.count(500)
    assert not pace.stalled


def test_a_step_that_may_not_stall_is_followed_by_a_whole_stall_limit():
    pace = paced((1000, 900))
    with pace.without_stalling():
        pace.count(50)
        assert not pace.stalled
    pace.count(9)
    assert not pace.stalled
    pace.count(1)
    assert pace.stalled


def test_time_that_was_kept_for_later_outlasts_a_stall():
    search = new_search(work_limit=1000, stall_limit=10, time_limit=1e5)
    with search.within(5e4):
        offer(search, 40, 90)
        search.pace.count(10)
        assert search.should_stop()
    assert not search.should_stop()


def test_a_kind_that_counts_no_work_refuses_a_work_limit():
    with pytest.raises(InvalidInput, match="A shop plan has no option work_limit"):
        KINDS["shop"].parse_options({"work_limit": 1})
