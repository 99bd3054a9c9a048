"""From an ERP's export in a folder to the file that goes back."""

import csv
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.cli.test_commands import empty_folder, load, planwell  # noqa: F401
from tests.files.models.samples import creamery, joinery, plan
from tests.files.models.test_supplement import SETTINGS_FILE, filled


def folder_of(files):
    Path("export").mkdir()
    for name, data in files.items():
        Path("export", name).write_bytes(data.encode() if isinstance(data, str) else data)


@pytest.mark.thorough
def test_the_supplement_is_filled_and_the_orders_go_back():
    folder_of(creamery())
    assert planwell("supplement export --output export/more.xlsx").exit_code == 0
    Path("export", SETTINGS_FILE).unlink()
    more = Path("export/more.xlsx")
    more.write_bytes(
        filled(more.read_bytes(), products={("P1", "Setup cost"): 25}, settings={("Odoo version", "Value"): 16})
    )
    assert planwell("supplement export --output export/more.xlsx").exit_code == 0
    assert planwell("solve export --work-limit 0.2 --output export/result.xlsx").exit_code == 0
    ran = planwell("solve export --work-limit 0.2 --output result.json")
    assert (ran.exit_code, "Default for the holding cost" in ran.stderr) == (0, True)
    assert load("result.json")["costs"]["setup"] >= 25
    assert planwell("manufacturing-orders export --solution result.json --output orders.csv").exit_code == 0
    orders = list(csv.DictReader(io.StringIO(Path("orders.csv").read_text())))
    assert sum(float(order["product_qty"]) for order in orders if order["product_id"] == "P1") == 900
    assert "date_planned_start" in orders[0]

    Path("export/mrp.production.csv").write_text(creamery()["mrp.production.csv"].replace(",200,", ",300,"))
    ran = planwell("manufacturing-orders export --solution result.json --output stale.csv")
    assert (ran.exit_code, "is fixed at 300" in ran.stderr, Path("stale.csv").exists()) == (2, True, False)


@pytest.mark.parametrize("output", ["export/joinery.xlsx", "elsewhere.xlsx"])
def test_a_supplement_overwrites_nothing_that_it_does_not_keep(output):
    folder_of(joinery())
    Path("elsewhere.xlsx").write_bytes(b"filled in")
    before = Path(output).read_bytes()
    assert (planwell(f"supplement export --output {output}").exit_code, Path(output).read_bytes()) == (2, before)


def test_frepples_tables_as_a_zip_of_csv_files_with_the_mapping_that_a_preview_saved():
    with zipfile.ZipFile("export.zip", "w") as archive:
        for sheet in openpyxl.load_workbook(io.BytesIO(joinery()["joinery.xlsx"])):
            csv.writer(text := io.StringIO()).writerows(sheet.values)
            archive.writestr(f"{sheet.title}.csv", text.getvalue())
        archive.writestr("resource skill.csv", "resource,skill\nsaw,cutting")
    assert planwell("preview export.zip --save-mapping mapping.json").exit_code == 0
    assert load("mapping.json")["ready"] == "frepple"
    assert planwell("convert export.zip --mapping mapping.json --output plan.json").exit_code == 0
    assert load("plan.json") == plan(joinery())
