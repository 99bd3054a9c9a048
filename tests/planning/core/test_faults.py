import pytest

from app.planning.core.documents import Document
from app.planning.core.faults import Fault, InvalidInput, parse, path_of, quoted, suggestion


class Part(Document):
    weight: float


class Whole(Document):
    parts: list[Part] | None = None


def test_paths_quote_keys_that_are_no_plain_names():
    assert path_of("lines", 0, "changeovers", "rye bread", "a.b") == 'lines[0].changeovers["rye bread"]["a.b"]'


@pytest.mark.parametrize(("path", "nested"), [("", "plan"), ("items", "plan.items"), ('["a b"]', 'plan["a b"]')])
def test_a_fault_moves_under_a_prefix(path, nested):
    assert Fault(code="c", message="m", path=path).under("plan").path == nested


def test_a_quoted_value_is_short_on_one_line_and_encodable():
    text = quoted("\ud800\n" + "x" * 500)
    assert len(text.encode()) <= 80
    assert "\n" not in text


def test_only_a_near_name_is_suggested():
    assert suggestion("DEMMAND", ["demand", "id"]) == ' Did you mean "demand"?'
    assert suggestion("colour", ["demand", "id"]) == ""


def test_field_faults_and_cross_field_faults_come_together():
    other = Fault(code="other", message="m")
    with pytest.raises(InvalidInput) as error:
        parse(Whole, {"parts": [{"wieght": 1}]}, [other])
    faults = {fault.code: fault for fault in error.value.faults}
    assert set(faults) == {"missing_field", "unknown_field", "other"}
    assert faults["unknown_field"].path == "parts[0].wieght"
    assert '"weight"?' in faults["unknown_field"].message
    with pytest.raises(InvalidInput):
        parse(Whole, {}, [other])
