"""Times the Tryton connector on a database with 2,000 products and 20,000 stock moves.

python -m benchmarks.tryton
"""

import argparse
import contextlib
import dataclasses
import itertools
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.tables import PAGE, markdown, write_table
from benchmarks.tryton_large import large_database, move_to_today
from benchmarks.tryton_plant import USER
from benchmarks.tryton_server import Trytond
from planwell_client.connectors.changes import Draft, difference
from planwell_client.connectors.ledger import Ledger
from planwell_client.connectors.plan import build_plan
from planwell_client.connectors.plant import Plant
from planwell_client.connectors.scope import Scope
from planwell_client.connectors.supplement import LineRow, ProductRow, Supplement
from planwell_client.connectors.tryton import Tryton
from planwell_client.connectors.workbook import draft_supplement, read_supplement


def filled_supplement(plant: Plant) -> Supplement:
    shift = {"days": "Mon-Sun", "start": "00:00", "end": "24:00"}
    made = [(item.id, item.making.lines) for item in plant.items.values() if item.making]
    return Supplement(
        lines=[LineRow.model_validate(shift | {"line": line}) for line in plant.lines],
        products=[
            ProductRow(item=item, line=line, rate=20_000, setup_cost=5) for item, lines in made for line in lines
        ],
    )


def drafts_for(plant: Plant, count: int) -> list[Draft]:
    """These stand in for a solution, whose time is whatever limit one gives it."""
    made = ((item.id, item.making.lines[0]) for item in plant.items.values() if item.making)
    return [
        Draft(reference=f"PW-{n}", item=item, line=line, quantity=100, start=plant.today, end=plant.today)
        for n, (item, line) in enumerate(itertools.islice(made, count))
    ]


def measure(server: Trytond, orders: int) -> list[list[str]]:
    rows = []

    @contextlib.contextmanager
    def timed(step: str) -> Iterator[None]:
        began, own = time.perf_counter(), time.process_time()
        yield
        rows.append([step, f"{time.perf_counter() - began:.1f}", f"{time.process_time() - own:.1f}"])
        print(*rows[-1], sep=" | ", flush=True)

    with server.session(USER) as session, tempfile.TemporaryDirectory() as folder:
        move_to_today(server.file, session.call("ir.date", "today"))
        with contextlib.closing(sqlite3.connect(server.file)) as database:
            products, moves = (
                database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
                for table in ("product_product", "stock_move")
            )
        with timed(f"Pull {products:,} products and {moves:,} moves"):
            erp = Tryton(session)
            plant = erp.pull()
        if (len(plant.items), len(plant.sales), len(plant.orders)) != (products, 6002, 1000):
            raise RuntimeError("The pull does not match the database.")
        with timed("Draft the supplement, and read it"):
            draft_supplement(path := Path(folder, "supplement.xlsx"), plant)
            read_supplement(path)
        supplement = filled_supplement(plant)
        with timed("Build the plan"):
            build_plan(scope := Scope(plant, supplement), Ledger(scope))
        new = drafts_for(plant, orders)
        resized = [dataclasses.replace(draft, quantity=150) for draft in new]
        for step, wanted in (("Write", new), ("Resize", resized), ("Delete", [])):
            changes = difference(plant.orders if wanted is new else erp.pull().orders, wanted)
            with timed(f"{step} {orders:,} drafts with their moves"):
                reasons = [reason for _, reason in erp.write(changes)]
            if reasons != [None] * orders:
                raise RuntimeError(f"{len(reasons)} changes, with the refusals {set(reasons)}")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=200, help="how many drafts are written")
    orders = parser.parse_args().orders
    with contextlib.closing(Trytond(large_database())) as server:
        rows = measure(server, orders)
    write_table(
        "tryton", markdown(["Step", "Seconds", "Of those, the connector's own"], rows), PAGE.with_name("tryton.md")
    )


if __name__ == "__main__":
    main()
