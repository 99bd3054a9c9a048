"""An ERP's whole export over HTTP."""

import io

import openpyxl

from tests.api.calls import code
from tests.files.models.samples import creamery, joinery, plan


def form(files):
    return [("file", (name, data)) for name, data in files.items()]


def test_dropped_files_are_previewed_stored_and_given_a_supplement(embedded):
    http, files = embedded.http, form(creamery("de"))
    tables = {each["table"]: each for each in http.post("/v1/exports/preview", files=files).json()["tables"]}
    assert (tables["bills"]["rows_read"], tables["sales_orders"]["totals"]["quantity"]) == (5, 1651)
    stored = http.post("/v1/plans", files=files)
    assert {"default_used", "left_out"} <= {each["code"] for each in stored.json()["warnings"]}
    assert http.get(stored.headers["location"]).json()["plan"] == plan(creamery("de"))
    book = openpyxl.load_workbook(io.BytesIO(http.post("/v1/exports/supplement", files=files).content))
    assert book["Planwell products"].max_row == 1 + 6
    assert code(http.post("/v1/exports/supplement", files=form({"a.csv": "a,b\n1,2"}))) == (422, "unknown_format")


def test_a_jobs_orders_are_a_workbook_with_frepples_sheet(embedded):
    http = embedded.http
    address = http.post("/v1/plans?mapping=frepple", content=joinery()["joinery.xlsx"]).headers["location"]
    job = http.post(f"{address}/jobs", json={"work_limit": 0.2}).headers["location"]
    while http.get(f"{job}?wait=30").json()["state"] in ("queued", "running"):
        pass
    rows = list(
        openpyxl.load_workbook(io.BytesIO(http.get(f"{job}/manufacturing-orders").content))[
            "manufacturing order"
        ].values
    )
    assert sum(row[3] for row in rows if row[1] == "make shelf") == 60
    none = http.get(f"{job}/manufacturing-orders?format=csv&until=2027-02-01")
    assert none.text.split() == ["reference,operation,start", "date,quantity,status"]
