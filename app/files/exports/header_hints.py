"""What an unusual header, such as `OurReqQty` or `LOCID`, still tells about its column."""

import re

from app.files.exports import words
from app.files.exports.roles import Role
from app.files.exports.table import Table, is_called, mentions, text_of
from app.files.sheets.names import fold, without_unit

_WORD = re.compile(r"[A-Z]?[a-zà-ÿ]+|[A-Z]+(?![a-z])|[#%]")


def has_word(header: str, names: tuple[str, ...]) -> bool:
    """`OpenQty` has the word open, and `Opening stock` has not."""
    return not _words_of(header).isdisjoint(fold(name) or name for name in names)


def _words_of(header: str) -> set[str]:
    return {fold(word) or word for word in _WORD.findall(header[:300])}


def is_open_quantity(header: str) -> bool:
    """`Balance` is, and `Stock balance` and `Open to invoice` are not."""
    allowed = set(map(fold, (*words.WORD_OF_OPEN, *words.WORD_BESIDE_OPEN)))
    is_plain = has_word(header, words.WORD_OF_OPEN) and _words_of(without_unit(header)) <= allowed
    return is_plain or is_called(header, words.OPEN_QUANTITY)


def is_no_quantity(header: str) -> bool:
    """Such as a code, a price or a share."""
    is_code = header.endswith("ID") or has_word(header, words.WORD_OF_CODE)
    is_other = has_word(header, words.WORD_OF_OTHER_NUMBER) or is_called(header, (*words.ORDER, *words.QUEUE))
    return (is_code or is_other) and not mentions(header, words.PART_OF_QUANTITY)


def likeliest_first(table: Table, role: Role, columns: list[int]) -> list[int]:
    def doubts(column: int) -> tuple[bool, ...]:
        header, cells = table.header(column), table.sampled(column)
        if role.type != "number":
            is_past = mentions(header, (*words.PART_OF_PAST, *words.FORECAST)) or is_called(header, words.ORDERED_ON)
            return 2 * len(cells) < len(table.sample), is_past
        keys = [(len(text), text) for text in map(text_of, cells)]
        is_numbering = len(keys) > 2 and keys == sorted(keys)  # the numbers of orders rise, and that of a plant stays
        is_named = mentions(header, (*words.PART_OF_QUANTITY, *role.headers)) or is_called(header, words.ANSWERED)
        return is_no_quantity(header), not is_named, not has_word(header, words.WORD_OF_UNITS), is_numbering

    if role.type == "interval":
        columns = [n for n in columns if not mentions(table.header(n), words.PART_OF_LENGTH)]
    return sorted(columns, key=doubts)
