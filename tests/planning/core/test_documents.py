"""The shared field types, and the faults that they give."""

import pytest

from app.planning.core.documents import (
    METADATA_BYTES,
    Count,
    Document,
    Id,
    Metadata,
    Periods,
    PerPeriod,
    per_period,
    period_labels,
)
from app.planning.core.faults import InvalidInput, parse


class Sample(Document):
    id: Id = "a"
    count: Count = 0
    periods: Periods = 1
    demand: PerPeriod = 0
    metadata: Metadata | None = None


def test_whole_floats_are_counts_and_numbers_are_labels():
    sample = parse(Sample, {"count": 3.0, "periods": [2027, 2028.0, "later"]})
    assert (sample.count, sample.periods) == (3, ["2027", "2028", "later"])


def test_both_forms_of_periods_and_of_per_period_fields_expand_to_lists():
    assert (period_labels(2), period_labels(["a"])) == (["1", "2"], ["a"])
    assert (per_period(5, 2), per_period([1, 2], 2)) == ([5, 5], [1, 2])


@pytest.mark.parametrize(
    ("data", "code", "path"),
    [
        ({"count": 2.5}, "wrong_type", "count"),
        ({"count": True}, "wrong_type", "count"),
        ({"demand": "1"}, "wrong_type", "demand"),
        ({"demand": [1, float("nan")]}, "not_finite", "demand[1]"),
        ({"demand": 1e13}, "out_of_range", "demand"),
        ({"periods": []}, "too_short", "periods"),
        ({"id": ""}, "too_short", "id"),
        ({"id": "a\0"}, "invalid_text", "id"),
        ({"id": "\ud800"}, "invalid_text", "id"),
        ({"metadata": {"a": "x" * METADATA_BYTES}}, "too_large", "metadata"),
    ],
)
def test_a_faulty_field_is_reported_once(data, code, path):
    with pytest.raises(InvalidInput) as error:
        parse(Sample, data)
    assert [(fault.code, fault.path) for fault in error.value.faults] == [(code, path)]


def test_a_fault_inside_metadata_has_the_path_of_the_metadata():
    with pytest.raises(InvalidInput) as error:
        parse(Sample, {"metadata": {"a": [{"b": float("inf")}]}})
    assert [(fault.code, fault.path) for fault in error.value.faults] == [("invalid_metadata", "metadata")]
