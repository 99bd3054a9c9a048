"""A large Tryton database. The small dairy is entered through Tryton, and its rows are then multiplied in SQL."""

import contextlib
import datetime as dt
import hashlib
import random
import sqlite3
from pathlib import Path
from typing import Any

from benchmarks import tryton_plant
from benchmarks.tryton_plant import Books, enter_dairy, found_company
from benchmarks.tryton_server import Trytond, copy_database, installed
from planwell_client.connectors.changes import Change, Draft
from planwell_client.connectors.tryton import Tryton

_DATES = {
    "stock_move": ("planned_date", "effective_date"),
    "production": ("planned_start_date", "planned_date"),
    "sale_sale": ("sale_date", "shipping_date"),
    "stock_forecast": ("from_date", "to_date"),
}


def large_database() -> Path:
    """It is kept beside Tryton's environment, until the code that fills it changes."""
    source = Path(__file__).read_bytes() + Path(tryton_plant.__file__).read_bytes()
    path = installed() / f"large-{hashlib.sha256(source).hexdigest()[:12]}.sqlite"
    if not path.exists():
        unfinished = path.with_suffix(".part")
        with contextlib.closing(Trytond()) as server, server.session() as session:
            found_company(books := Books(session))
            enter_dairy(books)
            (erp := Tryton(session)).pull()
            order = Draft(
                reference="PW-1", item="TUB", line="Filler 1", quantity=10, start=books.day(9), end=books.day(9)
            )
            list(erp.write([Change(None, order)]))
            copy_database(server.file, unfinished)
        with contextlib.closing(sqlite3.connect(unfinished)) as database, database:
            _multiply(_Tables(database), books.today)
        unfinished.replace(path)
    return path


def move_to_today(path: Path, today: dt.date) -> None:
    """Shift the dates by the days since the database was filled, which is the day of its first sale."""
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        filled = dt.date.fromisoformat(database.execute("SELECT min(sale_date) FROM sale_sale").fetchone()[0])
        for table, columns in _DATES.items():
            for column in columns:
                database.execute(f"UPDATE {table} SET {column} = date({column}, ?)", [f"{(today - filled).days} days"])


class _Tables:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        database.row_factory = sqlite3.Row

    def row(self, table: str, condition: str) -> dict[str, Any]:
        query = f'SELECT * FROM "{table}" WHERE {condition} ORDER BY id LIMIT 1'
        return dict(self.database.execute(query).fetchone())

    def add(self, table: str, model: dict[str, Any], **changes: object) -> int:
        values = model | changes | {"id": None}
        names, marks = ", ".join(f'"{name}"' for name in values), ", ".join("?" * len(values))
        added = self.database.execute(f'INSERT INTO "{table}" ({names}) VALUES ({marks})', list(values.values()))
        return added.lastrowid or 0

    def product(self, like: str, code: str) -> int:
        old = self.row("product_product", f"code = '{like}'")
        template = self.add("product_template", self.row("product_template", f"id = {old['template']}"), name=code)
        new = self.add("product_product", old, template=template, code=code, suffix_code=code)
        self.add(
            "product_list_price", self.row("product_list_price", f"template = {old['template']}"), template=template
        )
        self.add("product_cost_price", self.row("product_cost_price", f"product = {old['id']}"), product=new)
        return new

    def bill(self, like: str, product: int, parts: list[int]) -> int:
        old = self.row("product_product", f"code = '{like}'")["id"]
        link = self.row("product_product-production_bom", f"product = {old}")
        own = f"bom = {link['bom']}"
        bom = self.add("production_bom", self.row("production_bom", f"id = {link['bom']}"))
        self.add("product_product-production_bom", link, product=product, bom=bom)
        self.add("production_routing-production_bom", self.row("production_routing-production_bom", own), bom=bom)
        self.add("production_bom_output", self.row("production_bom_output", own), product=product, bom=bom)
        lines = self.database.execute(f"SELECT * FROM production_bom_input WHERE {own} ORDER BY id").fetchall()
        for line, part in zip(lines, parts, strict=True):
            self.add("production_bom_input", dict(line), product=part, bom=bom)
        return bom


def _multiply(tables: _Tables, today: dt.date) -> None:
    """Up to 2,000 products, 6,002 open sales, 1,000 confirmed orders, 1,001 open receipts and 20,000 moves."""
    pick, add, row = random.Random(1), tables.add, tables.row
    milks, sugars, lids, bases, packs = (
        [tables.product(like, f"{like}-{n:04}") for n in range(count)]
        for like, count in (("MILK", 100), ("SUGAR", 194), ("LID", 500), ("BASE", 200), ("TUB", 1000))
    )
    for base in bases:
        tables.bill("BASE", base, [pick.choice(milks), pick.choice(sugars)])
    parts = {pack: [pick.choice(bases), pick.choice(lids)] for pack in packs}
    boms = {pack: tables.bill("TUB", pack, parts[pack]) for pack in packs}

    def day() -> str:
        return str(today + dt.timedelta(pick.randrange(2, 50)))

    order = row("production", "1")
    moves = [dict(move) for move in tables.database.execute("SELECT * FROM stock_move ORDER BY id")]
    order_moves = [move for move in moves if move["production_input"] or move["production_output"]]
    order_moves.sort(key=lambda move: (bool(move["production_output"]), move["id"]))
    tables.database.execute("DELETE FROM stock_move WHERE production_input OR production_output")
    tables.database.execute("DELETE FROM production")
    for pack in packs:
        dates = dict.fromkeys(("planned_start_date", "planned_date"), day())
        key = add("production", order | dates, product=pack, bom=boms[pack], state="waiting", number=f"P{pack}")
        for move, product in zip(order_moves, [*parts[pack], pack], strict=True):
            link = {"production_output" if product == pack else "production_input": key}
            add("stock_move", move | link, product=product, planned_date=dates["planned_date"])

    line = row("sale_line", "quantity = 300")
    sale, shipping = row("sale_sale", f"id = {line['sale']}"), row("stock_move", f"origin = 'sale.line,{line['id']}'")
    picking = row("stock_move", f"origin = 'stock.move,{shipping['id']}'")
    for number in range(2000):
        key = add("sale_sale", sale, number=f"S{number}", shipping_date=day())
        for pack in pick.sample(packs, 3):
            origin = add("sale_line", line, sale=key, product=pack)
            shipped = add("stock_move", shipping, product=pack, origin=f"sale.line,{origin}")
            add("stock_move", picking, product=pack, origin=f"stock.move,{shipped}")

    receipt, counted = row("stock_move", "origin LIKE 'purchase.line,%'"), row("stock_move", "state = 'done'")
    for _ in range(1000):
        add("stock_move", receipt, product=pick.choice(milks), planned_date=day(), origin=None)
    stocked = [(product, moves[n]["unit"]) for n, group in enumerate((milks, sugars, lids)) for product in group]
    for n in range(20_000 - tables.database.execute("SELECT count(*) FROM stock_move").fetchone()[0]):
        product, unit = stocked[n % len(stocked)]
        add("stock_move", counted, product=product, unit=unit)
