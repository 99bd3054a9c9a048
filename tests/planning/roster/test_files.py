"""Instance files in; calendars, tables and what-ifs out."""

import io
import json
import zipfile
from pathlib import Path

import httpx
import pytest

from app.client import Client
from app.files.formats import read_document
from app.files.icalendar import result_diaries
from app.files.plan_files import plan_csv_files
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.roster.kind import ROSTER
from tests.cli.test_commands import empty_folder, planwell  # noqa: F401
from tests.planning.roster.plans import evaluated, one_person, solved, worked
from tests.samples import small_plan

INSTANCE = """# A made-up week
SECTION_HORIZON
7
SECTION_SHIFTS
E,480,
L,600,E
SECTION_STAFF
E,E=7|L=1,2400,960,3,2,2,0
B,E=0|L=7,2400,0,5,1,1,1
SECTION_DAYS_OFF
E,3,4
SECTION_SHIFT_ON_REQUESTS
B,0,L,2
SECTION_SHIFT_OFF_REQUESTS
E,1,E,3
SECTION_COVER
""" + "".join(f"{day},E,1,100,1\n{day},L,-0,100,7\n" for day in range(7))
NIGHT = one_person(start="2027-10-30", days=1, timezone="Europe/Paris", cover=[{"shift": "N", "people": 1}])


def test_an_instance_file_has_the_benchmarks_rules_and_costs():
    raw = read_document(INSTANCE.replace("\n", "\r\n").encode(), "week", "nrp")
    assert evaluated(raw, E="EEE", B=".L").objective == 400 + 7 + 2 + 3
    broken = {"LE": "succession", "LL": "shifts", "E": "paid_hours", ".....EE": "weekends", "..EE": "absent"}
    assert {row: evaluated(raw, E=row).violations[0].code for row in broken} == broken
    assert solved(raw).objective == 400 + 2 + 3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("E,3,4", "E,3,7", "Line 11: day 7 is outside"),
        ("B,0,L,2", "B,0,X,2", 'Line 13: there is no shift "X"'),
        ("L,600,E", "L;600;E", "Line 6: a line of SECTION_SHIFTS has 3 fields"),
        ("2400,960", "2400,9.6", "Line 8: each limit should be a whole number"),
        ("6,L,-0,100,7\n", "", 'no line for the shift "L" on day 6'),
        ("SECTION_DAYS_OFF\nE,3,4\n", "", "no SECTION_DAYS_OFF"),
    ],
)
def test_a_faulty_instance_file_is_refused_with_its_line(old, new, words):
    with pytest.raises(InvalidInput, match=words):
        read_document(INSTANCE.replace(old, new).encode(), "week", "nrp")


def test_clock_times_are_read_from_a_sheet_as_people_type_them():
    sheets = plan_csv_files(NIGHT) | {"Shifts.csv": b"shift,starts at,ends at\nN,10 pm,6h30\n"}
    [shift] = read_files(list(sheets.items()), Reading()).plan.shifts
    assert (shift.starts_at, shift.ends_at) == ("22:00", "06:30")


def calendar(raw, format="ics", employee=None, **rows):
    return result_diaries(
        ROSTER.parse_plan(raw), solved(raw, task="evaluate", solution=worked(raw, **rows)), format, employee
    )


def test_a_night_in_which_the_clocks_go_back_lasts_nine_hours_in_the_calendar():
    assert b"DTSTART:20271030T200000Z\r\nDTEND:20271031T050000Z\r\nSUMMARY:N\r\n" in calendar(NIGHT, A="N")
    assert b"DTSTART:20271030T220000\r\nDTEND:20271031T060000\r\n" in calendar(NIGHT | {"timezone": None}, A="N")
    assert b"DTEND;VALUE=DATE:20271031\r\n" in calendar(NIGHT | {"shifts": [{"id": "N", "minutes": 60}]}, A="N")


def test_names_stay_text_in_events_and_in_file_names():
    staff = [{"id": "A", "name": "é" * 60 + ",;\r\nEND:VEVENT"}, {"id": "../a"}, {"id": "?"}]
    raw = NIGHT | {"employees": staff}
    lines = calendar(raw, A="N").split(b"\r\n")
    assert (max(map(len, lines)) <= 75, lines.count(b"END:VEVENT")) == (True, 1)
    assert f"SUMMARY:{'é' * 60}\\,\\;\\nEND:VEVENT: N" in "\n".join(line.decode() for line in lines).replace("\n ", "")
    assert zipfile.ZipFile(io.BytesIO(calendar(raw, "zip", A="N"))).namelist() == ["A.ics", "a_2.ics", "_3.ics"]


def test_the_command_line_writes_a_calendar_and_refuses_a_wrong_one_before_solving():
    Path("plan.json").write_text(json.dumps(NIGHT))
    Path("lots.json").write_text(json.dumps(small_plan()))
    Path("roster.json").write_text(json.dumps(worked(NIGHT, A="N")))
    assert planwell("evaluate plan.json --solution roster.json --output a.ics --employee A").exit_code == 0
    assert "DTSTART:20271030T200000Z" in Path("a.ics").read_text()
    for line in ("plan.json --output a.ics --employee Z", "plan.json --employee A", "lots.json --output a.ics"):
        assert planwell(f"solve {line}").exit_code == 2


def test_the_service_gives_calendars(embedded):
    with Client(embedded.url) as client:
        job = client.wait(client.submit(client.create_plan(NIGHT)["id"])["id"])["id"]
    found, wrong = (httpx.get(f"{embedded.url}/v1/jobs/{job}/result?format=ics&employee={who}") for who in "AZ")
    assert (found.headers["content-type"], found.text.count("BEGIN:VEVENT")) == ("text/calendar; charset=utf-8", 1)
    assert (wrong.status_code, wrong.json()["errors"][0]["code"]) == (422, "unknown_employee")


def test_the_edits_that_the_tables_offer_pin_a_shift_or_take_it_away():
    raw, solution = dict(NIGHT), worked(NIGHT, A="N")
    view = view_of(ROSTER.parse_plan(raw), solved(raw, task="evaluate", solution=solution))
    *_, assigned, pinned = view.tables[0].rows[0]
    ROSTER.tables.change(raw, solution, pinned.edit, True)
    assert raw["fixed_assignments"] == solution["assignments"]
    ROSTER.tables.change(raw, solution, assigned.edit, False)
    assert (solution["assignments"], solved(raw).objective) == ([], 1000)
    assert {chart.title for chart in view.charts} == {"Roster", "Cover", "Work by person"}
