"""A formula counts with its calculated value, and never with the placeholder that a library stored for it."""

import io
import re
import struct
import zipfile

import pytest
import xlsxwriter

from app.files.histories.reading import read_history_table
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from tests.files.sheets import PLAN, cells, faults
from tests.files.test_saved_workbooks import SAVED, zipped

AS_WRITTEN = b'<calcPr calcId="124519" fullCalcOnLoad="1"/>'
AS_A_SPREADSHEET_SAVES = b'<calcPr calcId="191029"/>'


def changed(workbook, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[part], count = re.subn(pattern, replacement, members[part], count=1)
    assert count == 1
    return zipped(**members)


def xlsx(value, settings=AS_WRITTEN):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("Demand")
        sheet.write_row(0, 0, ["item", *PLAN["periods"]])
        sheet.write_row(1, 0, ["007", 40])
        sheet.write_formula(1, 2, "=B2*1.5", None, value)
    return changed(file.getvalue(), "xl/workbook.xml", AS_WRITTEN, settings)


def demand(workbook):
    return read_files([("demand", workbook)], Reading(), PLAN).plan.items[0].demand


def assert_refused(action):
    found = faults(action)
    assert cells(found) == [("broken_cell", "Demand", 2, "C")]
    assert "never calculated. Open the workbook in a spreadsheet and save it" in found[0].message


@pytest.mark.parametrize("value", [0, "", False])
@pytest.mark.parametrize("settings", [AS_WRITTEN, b"", b'<calcPr calcMode="manual" calcOnSave="0"/>'])
def test_a_placeholder_in_xlsx_is_refused(value, settings):
    assert_refused(lambda: demand(xlsx(value, settings)))


def test_calculated_values_in_xlsx_count_even_if_they_are_zero():
    assert demand(xlsx(60)) == [40, 60]
    assert demand(xlsx(0, AS_A_SPREADSHEET_SAVES)) == [40, 0]


def test_a_text_formula_without_a_value_is_refused_but_calculated_empty_text_is_an_empty_cell():
    def text(saved):
        formula = b'<c r="C2" t="str"><f>B2</f>%s</c>' % saved
        return changed(xlsx(0, AS_A_SPREADSHEET_SAVES), "xl/worksheets/sheet1.xml", rb'<c r="C2".*?</c>', formula)

    assert_refused(lambda: demand(text(b"")))
    assert demand(text(b"<v></v>")) == [40, 30.5]


def test_a_placeholder_in_a_history_is_no_gap():
    found = faults(lambda: read_history_table(("sales", xlsx("")), Reading(), []))
    assert [(fault.place, "never calculated" in fault.message) for fault in found] == [
        ("Demand, row 2, column C", True)
    ]


@pytest.mark.parametrize("saved", [b'office:value-type="float" office:value="0"', b'office:value-type="float"', b""])
def test_a_placeholder_in_ods_is_refused(saved):
    assert_refused(lambda: demand(ods(saved, b"ODFPY/1.4.1")))


def test_a_calculated_zero_in_ods_counts():
    assert demand(ods(b'office:value-type="float" office:value="0"', b"LibreOffice/7.4")) == [1200, 0]


def ods(saved, generator):
    cell = rb"<table:table-cell [^>]*><text:p>30[.,]5</text:p></table:table-cell>"
    formula = b'<table:table-cell table:formula="of:=[.B2]*0" %s/>' % saved
    workbook = changed((SAVED / "plan.ods").read_bytes(), "content.xml", cell, formula)
    return changed(workbook, "meta.xml", rb"(?<=<meta:generator>)[^<]*", generator)


def xls(value, flags=0, by_a_spreadsheet=False):
    """The saved workbook, in which Demand has formulas in B2 and C3, with their saved values replaced."""
    data = bytearray((SAVED / "division_by_zero.xls").read_bytes())
    for formula in re.finditer(rb"\x06\x00.\x00(\x01\x00\x01\x00|\x02\x00\x02\x00)\x0f\x00", bytes(data), re.DOTALL):
        data[formula.end() : formula.end() + 10] = value + struct.pack("<H", flags)
    engine = b"\xc1\x01\x08\x00\xc1\x01"
    return bytes(data if by_a_spreadsheet else data.replace(engine, b"\xff\x7f" + engine[2:]))


@pytest.mark.parametrize(
    "workbook",
    [xls(bytes(8)), xls(b"\x03\0\0\0\0\0\xff\xff"), xls(bytes(8), flags=3, by_a_spreadsheet=True)],
    ids=["zero", "empty text", "to be calculated on loading"],
)
def test_a_placeholder_in_xls_is_refused(workbook):
    found = faults(lambda: demand(workbook))
    assert cells(found) == [
        ("broken_cell", "Demand", 2, "B"),
        ("broken_cell", "Demand", 3, "C"),
    ]


def test_calculated_values_in_xls_count_even_if_they_are_zero():
    assert demand(xls(struct.pack("<d", 60))) == [60, 30.5]
    assert demand(xls(bytes(8), by_a_spreadsheet=True)) == [0, 30.5]
