"""A plant as a connector would read it: jam is made of fruit, on a kettle."""

import datetime as dt

from planwell_client.connectors.plant import Item, Making, Order, Plant
from planwell_client.connectors.supplement import LineRow, ProductRow, Settings, Supplement

MONDAY = dt.date(2027, 3, 15)


def day(n):
    return MONDAY + dt.timedelta(n)


def plant(**facts):
    making = Making(recipe={"fruit": 0.5}, lines=["kettle"])
    jam = Item(id="jam", name="Jam", unit="u", step=1, cost=1, price=3, making=making)
    fruit = Item(id="fruit", name="Fruit", unit="kg", step=0.01, cost=1, stock=100, supply_days=30)
    return Plant(name="Works", today=MONDAY, items={"jam": jam, "fruit": fruit}, lines={"kettle": 0, "pan": 0}, **facts)


def supplement(**sheets):
    usual = {
        "settings": Settings(days=7, weeks=1),
        "lines": [LineRow(line="kettle", days="Mon-Sun", start="06:00", end="14:00")],
        "products": [ProductRow(item="jam", line="kettle", rate=60, setup_cost=1)],
    }
    return Supplement(**usual | sheets)


def order(**facts):
    usual = {"number": "order 1", "state": "fixed", "item": "jam", "quantity": 60, "lines": ["kettle"]}
    return Order(**usual | {"start": day(1), "end": day(1), "inputs": {"fruit": 30}} | facts)
