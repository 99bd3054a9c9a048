import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.files.json_reader import DEEPEST, read_json
from app.planning.core.faults import InvalidInput

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=8,
)


def faults_of(data: bytes) -> list[tuple[str, str]]:
    with pytest.raises(InvalidInput) as error:
        read_json(data).parse()
    return [(fault.code, fault.path) for fault in error.value.faults]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_reads_the_same(encoding):
    assert read_json('\r\n{"name": "crème 😀"}\r\n'.encode(encoding)).parse() == {"name": "crème 😀"}


def test_a_syntax_error_and_a_legacy_code_page_name_their_line():
    with pytest.raises(InvalidInput, match="line 2, column 6"):
        read_json(b'{\n"a": nope}')
    with pytest.raises(InvalidInput, match="Line 2 is not valid UTF-8"):
        read_json('{\n"a": "é"}'.encode("cp1252"))


def test_every_repeated_key_and_lone_surrogate_is_found_and_a_whole_pair_is_not():
    text = rb'{"a": [{"b": 1, "b": 2}], "c": "\ud83d\ude00", "d": ["\ud83d"], "e": "\\ud83d", "c": 1}'
    assert faults_of(text) == [("duplicate_key", "c"), ("duplicate_key", "a[0].b"), ("invalid_text", "d[0]")]


def test_nesting_is_allowed_up_to_the_limit():
    assert read_json(b"[" * DEEPEST + b"]" * DEEPEST).parse()
    assert faults_of(b"[" * (DEEPEST + 1) + b"]" * (DEEPEST + 1))[0][0] == "too_deep"


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.dictionaries(st.text(), VALUES, min_size=1, max_size=3), st.sampled_from([None, 1]), st.booleans())
def test_any_object_reads_back_and_so_does_the_text_of_each_member(members, indent, escaped):
    document = read_json(json.dumps(members, indent=indent, ensure_ascii=escaped).encode())
    assert document.parse() == members
    assert {name: json.loads(document.member_text(name)) for name in members} == members
