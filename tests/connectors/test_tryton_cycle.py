"""The command against a real Tryton and a real Planwell. What it wrote is read back from Tryton."""

import base64
import logging
import os
import re
import signal
import subprocess
import sys
from collections import Counter

import pytest

from benchmarks.tryton_plant import USER
from benchmarks.tryton_server import PASSWORD
from planwell_client.connectors.tryton import Tryton, drafts
from planwell_client.connectors.tryton.__main__ import main
from tests.connectors.supplements import fill_dairy
from tests.manual import DOCS, pages

pytestmark = pytest.mark.thorough

RECIPES = {"BASE": {"MILK": 0.95, "SUGAR": 0.06}, "CUP": {"BASE": 0.125, "LID": 1}, "TUB": {"BASE": 1, "LID": 1}}
MOVE = ("product.code", "internal_quantity", "planned_date", "state", "from_location.type", "to_location.type")


def orders(books):
    """Every order by its id. Each must have the moves of its bill, on its dates."""
    moves = " ".join(f"{side}.{field}" for side in ("inputs", "outputs") for field in MOVE)
    fields = "state reference quantity product.code planned_start_date planned_date work_center.name write_date"
    rows = books.session.rows("production", [], f"{fields} {moves}")
    found = {row["id"]: row | {"item": row["product."]["code"]} for row in rows}
    for order in found.values():
        item, quantity = order["item"], order["quantity"]
        assert order["work_center."]["name"].startswith("Mixer" if item == "BASE" else "Filler")
        assert (order["planned_date"] - order["planned_start_date"]).days == (item == "BASE")
        for side, each, date, end in (
            (order["inputs."], RECIPES[item], order["planned_start_date"], "to_location."),
            (order["outputs."], {item: 1}, order["planned_date"], "from_location."),
        ):
            moved = sorted((move["product."]["code"], move["internal_quantity"]) for move in side)
            assert moved == [(part, pytest.approx(n * quantity, abs=0.011)) for part, n in sorted(each.items())]
            assert {(move["planned_date"], move[end]["type"]) for move in side} == {(date, "production")}
    loose = [("production_input", "=", None), ("production_output", "=", None)]
    touching = ["OR", ("from_location.type", "=", "production"), ("to_location.type", "=", "production")]
    assert books.call("stock.move", "search_count", [*loose, touching]) == 0
    return found


def made(books):
    totals = Counter()
    for order in orders(books).values():
        totals[order["item"]] += order["quantity"]
    return totals


def first(books, item):
    return min((o for o in orders(books).values() if o["item"] == item), key=lambda order: order["planned_date"])


def projected(books, item, days):
    """Tryton's own sum of the stock, with every open move up to that day."""
    context = {"locations": [books.place("WH")], "stock_date_end": books.day(days)}
    key = books.find("product.product", code=item)
    return books.call("product.product", "read", [key], ["forecast_quantity"], **context)[0]["forecast_quantity"]


def shipment_of(books, item):
    move = books.find("stock.move", **{"product.code": item, "to_location.type": "customer"})
    return int(books.read("stock.move", move, "shipment").partition(",")[2]), move


def change_sale(books, item, quantity):
    """The lines of a confirmed sale are locked, so the change is made on its shipment."""
    shipment, move = shipment_of(books, item)
    books.press("stock.shipment.out", shipment, "draft")
    books.call("stock.move", "write", [move], {"quantity": quantity})
    books.press("stock.shipment.out", shipment, "wait")


def test_two_cycles_with_a_confirmed_order_and_a_changed_sale_between(books, command):
    assert "Nothing was written" in command()
    assert orders(books) == {}
    command("--write")
    before = orders(books)
    assert {order["state"] for order in before.values()} == {"draft"}
    assert made(books) == {"CUP": 4000, "TUB": 300, "BASE": 800}
    assert "Tryton is up to date" in command("--write")
    assert orders(books) == before

    books.press("production", base := first(books, "BASE")["id"], "wait")
    confirmed, tubs = orders(books)[base], first(books, "TUB")
    change_sale(books, "TUB", 450)
    text = command("--write")
    after = orders(books)
    assert after[base] == confirmed
    assert re.search(r"kept as they are\n +order 1 +BASE", text)
    assert (after[tubs["id"]]["item"], after[tubs["id"]]["state"]) == ("TUB", "draft")
    assert made(books) == {"CUP": 4000, "TUB": 450, "BASE": 950}
    assert min(projected(books, item, days) for item in ("BASE", "CUP", "MILK") for days in range(7)) >= 0
    assert [projected(books, item, 5) for item in ("BASE", "CUP", "TUB")] == [0, 200, 0]
    assert "Tryton is up to date" in command("--write")
    assert orders(books) == after


KILLED_AFTER_ONE_BATCH = """
import os, signal, sys
from planwell_client.connectors.tryton import __main__, drafts, rpc

def call(self, model, method, *arguments, real=rpc.Session.call, **context):
    answer = real(self, model, method, *arguments, **context)
    return os.kill(os.getpid(), signal.SIGKILL) if method == "create" else answer

rpc.Session.call, drafts.BATCH = call, 2
__main__.main(sys.argv[1:])
"""


def test_a_run_that_is_killed_half_way_is_finished_by_the_next(books, command, supplement):
    shown = int(re.search(r"With --write: (\d+) new", command())[1])
    arguments = [str(supplement), "--time-limit", "5", "--write"]
    paths = {"PYTHONPATH": str(DOCS.parent / "client")}
    killed = subprocess.run([sys.executable, "-c", KILLED_AFTER_ONE_BATCH, *arguments], env=os.environ | paths)
    half = orders(books)
    assert killed.returncode == -signal.SIGKILL
    assert len(half) == 2 < shown

    assert f"{shown - len(half)} new, 0 changed, 0 deleted" in command("--write")
    whole = orders(books)
    assert half.items() <= whole.items()
    assert len({order["reference"].partition("/")[0] for order in whole.values()}) == len(whole) == shown


def test_only_its_own_untouched_drafts_are_changed(books, command):
    command("--write")
    cups, tubs = first(books, "CUP"), first(books, "TUB")
    other = next(name for name in ("Filler 1", "Filler 2") if name != cups["work_center."]["name"])
    books.call("production", "write", [cups["id"]], {"work_center": books.find("production.work.center", name=other)})
    edited = orders(books)[cups["id"]]
    for item in ("CUP", "TUB"):
        books.press("stock.shipment.out", shipment_of(books, item)[0], "cancel")
    assert f"people made or edited are kept, and count as fixed: draft {cups['id']}." in command("--write")
    after = orders(books)
    assert after[cups["id"]] == edited
    assert tubs["id"] not in after
    assert made(books) == {"CUP": 4000, "BASE": 500}


def test_a_draft_whose_move_comes_from_another_place_is_the_persons(books, command):
    command("--write")
    tubs = first(books, "TUB")
    books.call("stock.move", "write", [tubs["inputs."][0]["id"]], {"from_location": books.place("IN")})
    assert f"count as fixed: draft {tubs['id']}." in command()


def test_a_confirmed_order_that_lacks_its_component_still_leaves_a_plan(books, command):
    command("--write")
    tubs = first(books, "TUB")["id"]
    books.call("production", "write", [tubs], dict.fromkeys(("planned_start_date", "planned_date"), books.today))
    books.press("production", tubs, "wait")
    assert re.search(rf"lack an input.*\n +BASE +300 kg +{books.today} +order 1", command("--write"))
    assert first(books, "BASE")["planned_start_date"] == books.today
    assert made(books) == {"CUP": 4000, "TUB": 300, "BASE": 800}
    assert "Tryton is up to date" in command("--write")


def test_a_changed_bill_changes_the_moves_of_the_drafts(books, command, monkeypatch):
    command("--write")
    sugar = books.find("production.bom.input", **{"product.code": "SUGAR"})
    books.call("production.bom.input", "write", [sugar], {"quantity": 8000})
    monkeypatch.setitem(RECIPES["BASE"], "SUGAR", 0.08)
    assert "by an earlier bill" in command("--write")
    assert made(books)["BASE"] == 800


@pytest.mark.parametrize(
    ("owner", "step", "wanted", "message"),
    [
        (Tryton, "write", 450, "changed in Tryton while the plan was made"),
        (drafts.Writer, "_update", 450, "not allowed to"),
        (drafts.Writer, "_delete", 0, "Not written"),
    ],
)
def test_a_draft_that_is_confirmed_during_a_run_is_kept(books, command, monkeypatch, owner, step, wanted, message):
    command("--write")
    tubs, real = first(books, "TUB")["id"], getattr(owner, step)
    change_sale(books, "TUB", wanted)
    monkeypatch.setattr(owner, step, lambda *given: books.press("production", tubs, "wait") or real(*given))
    assert message in command("--write", code=1)
    assert (orders(books)[tubs]["state"], made(books)["TUB"]) == ("waiting", 300)


def test_a_draft_that_is_edited_while_it_is_written_is_kept(books, command, monkeypatch):
    command("--write")
    tubs, real = first(books, "TUB")["id"], drafts.Writer._update
    change_sale(books, "TUB", 450)
    edit = ("production", "write", [tubs], {"reference": "Mine"})
    monkeypatch.setattr(drafts.Writer, "_update", lambda *given: books.call(*edit) or real(*given))
    assert "somebody changed the record in the meantime" in command("--write", code=1)
    assert (orders(books)[tubs]["reference"], made(books)["TUB"]) == ("Mine", 300)


def test_an_order_that_is_refused_is_named_and_the_others_are_written(books, command, monkeypatch):
    template, real = books.find("product.template", name="Yoghurt, 1 kg"), Tryton.write
    withdraw = ("product.template", "write", [template], {"producible": False})
    monkeypatch.setattr(Tryton, "write", lambda *given: books.call(*withdraw) or real(*given))
    text = command("--write", code=1)
    assert re.search(r'create TUB 300 u \S+: Tryton refused production.create: The value "\[TUB\].*"Product"', text)
    assert set(made(books)) == {"BASE", "CUP"}


def test_credentials_reach_no_output_log_or_plan(command, embedded, trytond, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    seen = command("--write")
    job = embedded.http.get(f"/v1/jobs/{re.search(r'[(]job (.+)[)]', seen)[1]}").json()
    seen += embedded.http.get(f"/v1/plans/{job['plan_id']}").text
    assert "Yoghurt base" in seen
    monkeypatch.setenv("TRYTON_URL", trytond.url.replace("//", f"//{USER}:{PASSWORD}@"))
    seen += (refusal := command(code=1))
    assert "no user, password or query" in refusal
    assert "/rpc/" in caplog.text
    for secret in (PASSWORD, base64.b64encode(f"{USER}:".encode()).decode()):
        assert secret not in seen + caplog.text


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("TRYTON_PASSWORD", "", "Set TRYTON_PASSWORD in the environment."),
        ("TRYTON_PASSWORD", "mistyped", "Tryton did not accept TRYTON_USER and TRYTON_PASSWORD."),
        ("TRYTON_DATABASE", "absent", "check TRYTON_URL and TRYTON_DATABASE"),
    ],
)
def test_a_wrong_setting_is_named(environment, monkeypatch, capsys, name, value, message):
    monkeypatch.setenv(name, value)
    assert main(["supplement.xlsx"]) == 1
    assert message in capsys.readouterr().err


def test_the_guides_commands(books, environment, trytond, embedded, tmp_path):
    """In a new environment, which has only what the guide installs."""
    guide = pages("guides/erp-integration.md").partition("## With the Python client")[0] + pages("guides/tryton.md")
    install, variables, draft, show, write, add_rows = re.findall(r"(?ms)^```sh\n(.*?)^```", guide)
    variables = variables.replace("https://erp.example.com", trytond.url)
    variables = variables.replace("https://planwell.example.com", embedded.url)
    assert "example.com" not in variables
    subprocess.run([sys.executable, "-m", "venv", "venv"], check=True)
    (tmp_path / "client").symlink_to(DOCS.parent / "client")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(("TRYTON", "PYTHON", "PLANWELL"))}

    def shell(commands, code=0):
        script = f"set -e; . venv/bin/activate\n{variables}{commands}"
        done = subprocess.run(["bash", "-c", script], env=clean, input=f"{PASSWORD}\n", text=True, capture_output=True)
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    shell(install)
    assert "Products, row 2: BASE needs its units per hour (in kg) on at least one line." in shell(draft, 2)
    fill_dairy(tmp_path / "supplement.xlsx")
    assert "Nothing was written" in shell(show)
    assert (tmp_path / "result.xlsx").read_bytes().startswith(b"PK")
    shell(write)
    assert made(books) == {"CUP": 4000, "TUB": 300, "BASE": 800}
    books.product("POT", "Yoghurt, 500 g", "u", "1", producible=True)
    filling = books.find("production.routing.operation", name="Filling")
    books.bill(books.line("POT", 2), [books.line("BASE", 1)], filling)
    assert "Added 3 rows" in shell(add_rows)
