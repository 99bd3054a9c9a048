"""The commands on the exports of other systems."""

import json
import shlex
from pathlib import Path

from tests.cli.test_commands import empty_folder, load, planwell, save  # noqa: F401
from tests.files.exports.samples import WEEKLY
from tests.files.exports.test_mappings import EXPORT, MAPPING


def test_a_refusal_prints_the_flag_that_mends_it():
    save("plan.json", WEEKLY)
    Path("open.csv").write_text("Item,Due,Kisten,Preis\nA100,2027-03-01,5,9\nB7,2027-03-01,1,9\n")
    refused = planwell(command := "convert plan.json --demand open.csv --output new.json")
    assert (refused.exit_code, Path("new.json").exists()) == (2, False)
    [flag] = [line for line in refused.output.splitlines() if "--mapping" in line]
    save("m.json", json.loads(shlex.split(flag)[1]))
    assert planwell(f"{command} --mapping m.json").exit_code == 0
    assert load("new.json")["items"][0]["demand"] == [5, 0]


def test_a_preview_saves_the_mapping_for_the_next_export():
    save("plan.json", WEEKLY)
    save("m.json", {"tables": [MAPPING]})
    Path("open.csv").write_text(EXPORT, "utf-8")
    assert planwell("preview plan.json --demand open.csv").exit_code == 2
    shown = planwell("preview plan.json --demand open.csv --mapping m.json --save-mapping m.json")
    assert shown.exit_code == 0
    for said in ("header in row 2", "Rows read: 2 of 3. Left out: 1 (filter on Werk).", "Total quantity: 13.5"):
        assert said in shown.output
    assert load("m.json")["tables"][0]["columns"] == {"item": "Ware", "quantity": "Kisten", "date": "Wann"}


def test_one_mapping_reads_a_mornings_stock_and_orders():
    save("plan.json", WEEKLY)
    save("runs.json", {"runs": []})
    Path("lager.csv").write_text("Ware;Kisten;Wert\na100;3;99\n")
    Path("open.csv").write_text("Ware;Kisten;Wert;Wann\nA100;2;80;13.03.2027\n")
    cases = {"columns": {"quantity": "Kisten"}, "factors": [{"factor": 6}]}
    save("m.json", {"tables": [cases | {"table": "counted"}, cases | {"table": "demand"}]})
    files = "--actuals lager.csv --demand open.csv --mapping m.json --output next.json"
    assert planwell(f"roll plan.json --solution runs.json --to 2027-03-08 {files}").exit_code == 0
    item = load("next.json")["items"][0]
    assert (item["initial_stock"], item["demand"]) == (18, [12])


def test_shift_types_take_an_interval_report_as_their_demand():
    Path("shift_types.csv").write_text("id,minutes,hourly cost\ndesk,60,10")
    Path("calls.csv").write_text("Start,Offered,AHT\n2027-03-01 08:00,20,180\n2027-03-01 09:00,60,180")
    shown = planwell("preview shift_types.csv --demand calls.csv").output
    assert "Total quantity: 80." in shown
    assert "\\n" not in shown
    planwell("convert shift_types.csv --demand calls.csv --output plan.json")
    assert load("plan.json")["scenarios"][0]["demand"] == [20, 60]
