import pytest

from app.files.formats import read_document
from app.planning.core.faults import InvalidInput

FOOTER = "  Bi   hi   su   su\n           time cost\n PSIZE,CV,TBO,TSCAP,AVGCAP =      2    1    1    1    9\n"


def instance(items: int = 17) -> str:
    """Two periods, in which item i has the demands i and 100 + i."""
    lines = [f"  {items}   2", "    1", "  728", *(f" 0.50 {i}.00  40. 800." for i in range(1, items + 1))]
    for block in (range(1, min(items, 15) + 1), range(16, items + 1)):
        lines += ["".join(f"{base + i:5}" for i in block) for base in (0, 100)]
    return "\n".join([*lines, FOOTER])


def read(text: str, encoding: str = "ascii") -> dict:
    return read_document(text.encode(encoding), "sample", "trigeiro")


@pytest.mark.parametrize("items", [1, 15, 17, 30])
def test_demand_is_read_in_blocks_of_fifteen_items(items):
    plan = read(instance(items))
    assert [(item["demand"], item["holding_cost"]) for item in plan["items"]] == [
        ([i, 100 + i], i) for i in range(1, items + 1)
    ]
    (line,) = plan["lines"]
    assert line["capacity"] == 728
    assert line["products"][0] == {"item": "item-1", "unit_time": 0.5, "setup_time": 40, "setup_cost": 800}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_gives_the_same_plan(encoding):
    assert read(instance().replace("\n", "\r\n\r\n").replace("   ", "\t"), encoding) == read(instance())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends before the numbers of items"),
        ("0 2", "whole and positive"),
        ("999999999999 2\n1\n5", "ends before the times and costs of item 1"),
        (instance().replace("728", "7,28"), 'Line 3 should hold the capacity, but "7,28"'),
        (instance().replace("728", "1e999"), "is not a number"),
        (instance().replace("  101", ""), "Line 22 .* 15 numbers, not 14"),
        (instance(3).replace("3   2", "3   1", 1), "Line 8 holds more demand"),
        (instance().replace("  101", " -101"), r"items\[0\].demand\[1\]"),
    ],
    ids=range(8),
)
def test_a_damaged_file_is_refused_with_the_place(text, message):
    with pytest.raises(InvalidInput, match=message):
        read(text)
