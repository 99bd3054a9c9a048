"""OR-Library's knapsack and warehouse files."""

import pytest

from app.files.formats import read_document
from app.files.or_library import read_warehouses
from app.planning.core.faults import InvalidInput
from tests.planning.probability.chance_cases import solve

KNAPSACK = b" 3 2 17.5\n 10 7.5\n 9\n 4 3 5\n 1 1 1\n 8 2\n"
WAREHOUSES = b" 2 3\n 10 7.\n 10 5.\n 6\n 1.0 4.0\n 6\n 2.0 3.0\n 4\n 1.5 9.0\n"


def read_knapsack(data, name, problem=None):
    return read_document(data, name, "mknap", problem)


def test_a_knapsack_reaches_the_optimum_that_its_file_states():
    plan = read_knapsack(b"1\n" + KNAPSACK, "tiny")
    assert solve(plan).objective == plan["metadata"]["published_optimum"] == 17.5


def test_each_customer_is_served_by_one_warehouse():
    result = solve(read_warehouses(WAREHOUSES, "tiny"))
    assert result.objective == 7 + 5 + 1 + 3 + 1.5


@pytest.mark.parametrize(
    "data",
    [KNAPSACK.replace(b"\n", b"\r\n") + b"\x1a", b"\xef\xbb\xbf\n" + KNAPSACK, KNAPSACK.decode().encode("utf-16")],
)
def test_line_ends_and_encodings_do_not_matter(data):
    assert read_knapsack(data, "tiny") == read_knapsack(b"1\n" + KNAPSACK, "tiny")


def test_of_several_knapsacks_one_must_be_chosen():
    other = KNAPSACK.replace(b"17.5", b"19")
    pair = b"2\n" + KNAPSACK + other
    assert read_knapsack(pair, "pair", 1) == read_knapsack(KNAPSACK, "pair 1")
    assert read_knapsack(pair, "pair", 2) == read_knapsack(other, "pair 2", 1)
    for problem in (None, -1, 0, 3):
        with pytest.raises(InvalidInput, match=r"holds 2 problems\. Choose one with --problem, from 1 to 2"):
            read_knapsack(pair, "pair", problem)
    with pytest.raises(InvalidInput, match="holds one problem"):
        read_knapsack(KNAPSACK, "tiny", 2)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "ends before the number of sites"),
        (WAREHOUSES[:-5], "ends before the demand and costs of customer-3"),
        (WAREHOUSES + b"1\n", "Line 10 holds more"),
        (WAREHOUSES.replace(b"1.5", b"1,5"), 'Line 9 .* "1,5" is not a number'),
        (b"2.5 3", "Line 1 should hold the number of sites"),
        (b"1000000000000 1", "ends before the capacity and cost of site 1"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(data, words):
    with pytest.raises(InvalidInput, match=words):
        read_warehouses(data, "tiny")
