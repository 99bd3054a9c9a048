"""The instance files of shop scheduling, with machines counted from 0 or from 1."""

import json

import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.files.formats import read_document
from app.planning.core.faults import InvalidInput

FJSP = "2 3\n2 2 0 5 2 4 1 1 7\n1 1 2 9\n"
JSP = "2 3\n0 5 1 6 2 7\n2 1 0 2 1 3\n"
FLOW = "jobs, machines, seed, upper and lower bound :\n 3 2 12345 20 19\nprocessing times :\n 5 6 7\n 1 2 3\n"
TAILLARD_JSP = "Nb of jobs, Nb of Machines\n2 3 11 22 30 18\nTimes\n5 6 7\n1 2 3\nMachines\n1 2 3\n3 1 2\n"

FLEXIBLE_ROUTES = [[{"M1": 5, "M3": 4}, {"M2": 7}], [{"M3": 9}]]
ROUTES = [[{"M1": 5}, {"M2": 6}, {"M3": 7}], [{"M3": 1}, {"M1": 2}, {"M2": 3}]]
FLOW_ROUTES = [[{"M1": 5}, {"M2": 1}], [{"M1": 6}, {"M2": 2}], [{"M1": 7}, {"M2": 3}]]


def read(text, source, encoding="utf-8"):
    return read_document(text.encode(encoding), "sample", source)


def routes_of(plan):
    operations = (job["operations"] for job in plan["jobs"])
    return [[{o["machine"]: o["duration"] for o in each["options"]} for each in route] for route in operations]


@pytest.mark.parametrize(
    ("source", "text", "routes"),
    [
        ("fjsp", FJSP, FLEXIBLE_ROUTES),
        ("fjsp", "2 3 1.33\n2 2 1 5 3 4 1 2 7\n1 1 3 9\n", FLEXIBLE_ROUTES),
        ("jsp", JSP, ROUTES),
        ("jsp", "2 3\n1 5 2 6 3 7\n3 1 1 2 2 3\n", ROUTES),
        ("jsp", f"+++++++\n# instance one\nA 2x3 instance\n{JSP}+++++++\n", ROUTES),
        ("taillard", TAILLARD_JSP, ROUTES),
        ("taillard", "2 3\n5 6 7\n1 2 3\n0 1 2\n2 0 1\n", ROUTES),
        ("taillard", FLOW, FLOW_ROUTES),
        ("taillard", "2 2\n5 6\n1 2\n", FLOW_ROUTES[:2]),
    ],
)
def test_either_numbering_gives_the_same_shop_also_when_saved_on_windows(source, text, routes):
    plan = read(text, source)
    assert (routes_of(plan), plan.get("permutation", False)) == (routes, routes[0] == FLOW_ROUTES[0])
    assert read(text.replace("\n", " \r\n\r\n").replace(" ", "\t"), source, "utf-16") == plan


@pytest.mark.parametrize(
    ("source", "text", "message"),
    [
        ("jsp", "", "ends before the numbers of jobs"),
        ("jsp", "2\n", "Line 1 ends before the number of machines"),
        ("jsp", "1 5000\n", "5,000 machines"),
        ("jsp", "999999999 3\n0 5 1 6 2 7\n", "calls for 999999999 lines of jobs, but the file has 1"),
        ("jsp", JSP + JSP, "Line 4 is more than line 1 calls for"),
        ("jsp", JSP.replace("6", "-6"), 'Line 2 should hold a time of operation 2, but "-6"'),
        ("jsp", JSP.replace(" 7", ""), "Line 2 .* 6 numbers, not 5"),
        ("jsp", JSP.replace("2 1 0", "3 1 0"), "Line 3 names machine 3, but the machines go from 0 to 2"),
        ("jsp", FJSP, "Line 2 .* 6 numbers, not 9"),
        ("fjsp", JSP, "Line 2 should hold the number of operations"),
        ("fjsp", FJSP.replace("1 1 2 9", "1 0"), "Line 3 should hold the number of machines that can do operation 1"),
        ("fjsp", FJSP.replace(" 7", ""), "Line 2 ends before a time of operation 2"),
        ("fjsp", FJSP.replace("2 4", "0 4"), 'job "J1" lists the machine "M1" twice'),
        ("taillard", FLOW.replace(" 6", ""), "Line 4 .* 3 numbers, not 2"),
        ("taillard", FLOW + FLOW, "holds 2 problems"),
        ("taillard", FLOW + FLOW.replace(" 6", ""), "Line 9 .* 3 numbers, not 2"),
        ("taillard", "3 2\n5 1\n6 2\n7 3\n", "Line 2 should hold the time of each job on machine 1"),
        ("taillard", "2 2\n5 6\n1 2\n2 2\n3 4\n7 8\n", "A file holds one instance"),
        ("taillard", "2 2\n5 6\n1 2\nMachines\n1 2\n", "Line 5"),
    ],
)
def test_a_faulty_file_is_refused_with_the_line_and_the_cause(source, text, message):
    with pytest.raises(InvalidInput, match=message):
        read(text, source)


def test_convert_writes_a_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.fjs").write_text(FJSP)
    outcome = CliRunner().invoke(cli, ["convert", "two.fjs", "--from", "fjsp", "--output", "two.json"])
    assert (outcome.exit_code, routes_of(json.loads((tmp_path / "two.json").read_bytes()))) == (0, FLEXIBLE_ROUTES)


@pytest.mark.parametrize(("shop", "routes"), [(FLOW, FLOW_ROUTES), (TAILLARD_JSP, ROUTES)])
def test_convert_picks_one_of_several_shops(tmp_path, monkeypatch, shop, routes):
    monkeypatch.chdir(tmp_path)
    other = shop.replace("5 6 7", "8 8 8")
    (tmp_path / "many.txt").write_text(other + shop + other)
    outcome = CliRunner().invoke(cli, "convert many.txt --from taillard --problem 2 --output one.json")
    assert outcome.exit_code == 0
    plan = json.loads((tmp_path / "one.json").read_bytes())
    assert (plan["name"], routes_of(plan)) == ("many 2", routes)
