"""A user's program, which is type-checked and never run. Strict mypy also fails on an ignore that is not needed."""

from pathlib import Path
from typing import assert_type

from planwell_client import AsyncClient, Client
from planwell_client import models as m


def blocking(client: Client) -> None:
    oven = m.Line(id="oven", capacity=100, products=[m.Product(item="bread", unit_time=0.5)])
    result = client.solve(m.LotSizingPlan(periods=3, items=[m.Item(id="bread", demand=[4, 6, 3])], lines=[oven]))
    assert_type(result, m.LotSizingResult)
    print(result.solution.runs[0].quantity + 1, result.report.service_rate * 100)
    print(result.solution.runs[0].quantiy)  # type: ignore[union-attr]
    print(result.report.service_rat)  # type: ignore[attr-defined]
    print(result.solution.runs[0].quantity.upper())  # type: ignore[union-attr]
    m.Item(id="bread", holdng_cost=1)  # type: ignore[call-arg]
    client.submit("plan_1", time_limt=5)  # type: ignore[call-arg]
    client.jobs(state="done")  # type: ignore[arg-type]

    for untyped in (client.solve({"kind": "lot_sizing"}), client.solve(client.example("bakery"), time_limit=5)):
        print(untyped.solution.runs[0].quantity, untyped.report.service_rate)
    assert_type(client.result("job_1").expect(m.ShopResult).report, m.ShopReport)
    assert_type(client.create_plan([Path("items.csv"), Path("lines.csv")], decimal="comma"), m.PlanReceipt)


async def awaiting(client: AsyncClient, plan: m.RosterPlan) -> None:
    assert_type(await client.solve(plan, time_limit=5), m.RosterResult)
    async for job in client.events("job_1"):
        assert_type(job.gap, float | None)
