"""A mapping applied to one table."""

from app.files.exports.export import Export
from app.files.exports.mapping import Mapping
from app.files.exports.roles import Role, Target
from app.files.sheets.grid import Reading
from app.files.sheets.sources import read_grids

LINES = Target(
    "lines",
    [
        Role("order", headers=["Auftrag"]),
        Role("item", required=True, ids={"A100": "Skyr", "4711": ""}),
        Role("quantity", "number", ["Menge"], required=True, adds_up=True),
        Role("due", "date", ["Termin"]),
    ],
)


def read(text, **table):
    mapping = Mapping.model_validate({"tables": [{"table": "lines", **table}]})
    export = Export(read_grids([("lines.csv", text.encode())], Reading(), []), Reading(), mapping)
    return export, export.read(export.find(LINES, export.mapping_for(LINES))[0])


def test_rows_continue_are_filtered_translated_and_multiplied():
    export, records = read(
        "Offene Aufträge\n\nAuftrag;Status;Ware;Menge;ME;Termin\n"
        "S1;offen;a 100;1,5;Kiste;13.03.2027\n;;0004711;1.200;Stück;04.03.2027 08:00:15\n"
        "S2;storniert;A100;7;Stück;\n;;A100;8;Stück;\nS3;Offen;X9;3;Stück;\nTotal;;;1.219,5;;\n",
        fill_down=["order", "Status"],
        filters=[{"column": "status", "keep": ["offen"]}],
        factors=[{"factor": 12, "where": {"ME": "kiste"}}],
        translations={"item": {"X9": "A100"}},
    )
    assert export.faults == []
    assert [(record.row, *record.values.values()) for record in records] == [
        (3, "S1", "A100", 18, "2027-03-13"),
        (4, "S1", "4711", 1200, "2027-03-04"),
        (7, "S3", "A100", 3, None),
    ]
    reading = records.reading()
    assert (reading.header_row, reading.rows, reading.rows_read, reading.totals) == (3, 6, 3, {"quantity": 1221})
    assert reading.rows_left_out == {"total or note": 1, "filter on Status": 2}


def test_faults_name_their_cells():
    export, records = read("item,quantity\nA100,x\nA10,3\nA100,4\n")
    assert [(fault.code, fault.row, fault.column) for fault in export.faults] == [
        ("unknown_reference", 3, "A"),
        ("wrong_type", 2, "B"),
    ]
    assert records["quantity"] == [4]
