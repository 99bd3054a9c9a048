"""The calls against a real service, each in blocking and in async form."""

import io
import uuid
import zipfile
from decimal import Decimal

import httpx
import numpy as np
import pytest

from app.store.keys import Keys
from planwell_client import File, PlanwellError, to_pandas, verify_webhook
from planwell_client import models as m
from tests.files.models.samples import creamery
from tests.planning.handovers import plants
from tests.planning.shifts.jobs import hourly
from tests.samples import BEST_COST, eventually, hard_plan, impossible_plan, runs, small_plan


def evaluated(client, plan=None, solution=None, **options):
    job = client.submit(plan or small_plan(), task="evaluate", solution=solution or runs(100, 0, 30), **options)
    return client.wait(job.id)


def test_a_typed_plan_is_solved_and_its_typed_solution_is_checked(client):
    oven = m.Line(id="oven", capacity=100, products=[m.Product(item="bread", unit_time=1, setup_cost=50)])
    bread = m.Item(id="bread", demand=[40, 60, 30], holding_cost=1)
    plan = m.LotSizingPlan(periods=["Mon", "Tue", "Wed"], items=[bread], lines=[oven])
    assert client.validate(plan) == []
    result = client.solve(plan, m.Options(time_limit=30), seed=1)
    assert (type(result), result.objective, result.report.service_rate) == (m.LotSizingResult, BEST_COST, 1)
    assert [run.quantity for run in result.solution.runs] == [40, 90]
    assert client.check(client.create_plan(plan).id, result.solution).objective == BEST_COST
    assert client.what_if(plan, result.solution).view.objective == BEST_COST


def test_an_infeasible_plan_has_shortfalls_and_no_figures(client):
    result = client.solve(impossible_plan())
    assert (result.status, result.solution) == ("infeasible", None)
    assert (result.report.service_rate, result.report.totals) == (None, None)
    assert isinstance(result.report.shortfalls[0], m.LotShortfall)


def test_a_refusal_names_the_place_of_every_fault(client):
    items = [m.Item(id="bread", demand=[1, float("nan"), 3])]
    with pytest.raises(PlanwellError, match=r"items\[0\]\.demand\[1\]"):
        client.validate(small_plan(items=items))
    with pytest.raises(PlanwellError) as refusal:
        client.solve(small_plan(items=[m.Item(id="bread", holdng_cost=1)]), gap=-1)
    assert refusal.value.status == 422
    assert {fault.path for fault in refusal.value.errors} == {"plan.items[0].holdng_cost", "options.gap"}


def test_revisions_keep_what_was_sent_and_never_overwrite_unseen(client):
    items = [{"id": "bread", "demand": np.array([40, 60, 30]), "holding_cost": Decimal("0.25")}]
    plan_id = client.create_plan(small_plan(items=items)).id
    plan = client.get_plan(plan_id).plan.expect(m.LotSizingPlan)
    plan.fixed_runs.append(m.Run(line="oven", period="Mon", item="bread", quantity=40))
    assert client.revise_plan(plan_id, plan, if_revision=1).revision == 2
    assert [each.revision for each in client.revisions(plan_id, limit=1)] == [2, 1]
    first = small_plan(items=[{"id": "bread", "demand": [40, 60, 30], "holding_cost": 0.25}])
    assert client.get_plan(plan_id, 1).plan.to_dict() == first
    assert client.get_plan(plan_id).plan.to_dict() == first | {"fixed_runs": runs(40)["runs"]}
    for stale in (lambda: client.revise_plan(plan_id, plan, 1), lambda: client.delete_plan(plan_id, 1)):
        with pytest.raises(PlanwellError) as refusal:
            stale()
        assert refusal.value.status == 412
    client.delete_plan(plan_id)
    with pytest.raises(PlanwellError, match="There is no plan"):
        client.delete_plan(plan_id)


def test_listings_go_through_every_page(client):
    name = f"week 12 & {uuid.uuid4()}"
    jobs = [evaluated(client, small_plan(external_id=name)) for _ in range(3)][::-1]
    assert list(client.jobs(external_id=name, limit=2, state=None)) == jobs
    assert [plan.id for plan in client.plans(external_id=name, limit=1)] == [job.plan_id for job in jobs]
    client.delete_job(jobs[0].id)
    assert list(client.jobs(external_id=name)) == jobs[1:]


def test_files_go_down_and_up_in_every_form(client, tmp_path):
    plan_id = client.create_plan(small_plan(name="Crème, week 12")).id
    book = client.download_plan(plan_id)
    path = book.save(tmp_path)
    assert path == tmp_path / "Creme-week-12.xlsx"
    with zipfile.ZipFile(io.BytesIO(client.download_plan(plan_id, "zip", revision=1).content)) as archive:
        sheets = [File(name, archive.read(name)) for name in archive.namelist()]
    with path.open("rb") as opened:
        for source in (path, str(path), book, book.content, opened, sheets):
            assert client.get_plan(client.create_plan(source).id).plan.items[0].demand == [40, 60, 30]
    assert "Items" in [sheet.title for sheet in client.sheets(book).sheets]
    key = uuid.uuid4().hex
    assert evaluated(client, path, idempotency_key=key) == evaluated(client, path, idempotency_key=key)
    assert client.validate(client.download_example("bakery")) == client.validate(client.example("bakery"))

    client.update_demand(plan_id, File("demand.csv", b"item;Mon;Tue;Wed\nbread;1,500;2;3\n"), decimal="comma")
    assert client.get_plan(plan_id).plan.items[0].demand == [1.5, 2, 3]
    with pytest.raises(PlanwellError, match="row 2, column C"):
        client.update_demand(plan_id, File("demand.csv", b"item,Mon,Tue,Wed\nbread,1,many,3\n"))


def test_a_result_is_downloaded_tabulated_compared_and_rolled(client):
    job, other = evaluated(client), evaluated(client, solution=runs(40, 90))
    assert b"oven;" in client.download_result(job.id, "csv", separator="semicolon").content
    assert to_pandas(client.result(job.id).solution.runs)["quantity"].tolist() == [100, 30]
    assert to_pandas(client.view(job.id).tables[0])["Quantity"].tolist() == [100, 30]
    assert to_pandas(client.table(job.id))["Quantity"].tolist() == [100, 30]
    with pytest.raises(LookupError, match=r"no table 'Cost'\. It has: .*Costs"):
        client.table(job.id, "Cost")
    assert client.cost_changes(job.id, []).objective == job.objective
    assert client.compare(job.id, other.id)["objective"]["change"] == -30
    assert client.comparison(job.id, other.id).tables
    with pytest.raises(ValueError, match="list of files is empty"):
        client.roll(job.plan_id, job.id, "Tue", [])
    client.roll(job.plan_id, job.id, "Tue", m.Actuals(sold=[m.Sold(item="bread", quantity=35)]), if_revision=1)
    client.roll(other.plan_id, other.id, "Tue")
    assert [client.get_plan(each.plan_id).plan.items[0].initial_stock for each in (job, other)] == [65, 0]


@pytest.mark.thorough
def test_a_table_that_comes_in_parts_is_given_whole(client):
    items = [{"id": f"{n:04}", "demand": 1} for n in range(200)]
    line = {"id": "oven", "capacity": 1000, "products": [{"item": item["id"], "unit_time": 1} for item in items]}
    made = [{"line": "oven", "period": p, "item": item["id"], "quantity": 1} for p in range(1, 41) for item in items]
    job = evaluated(client, small_plan(periods=40, items=items, lines=[line]), {"runs": made})
    table = client.table(job.id)
    assert client.screen(job.id, {"part": table.title}).shapes[0].next_offset is not None
    assert to_pandas(table)["Item"].tolist() == [run["item"] for run in made]


def test_plans_are_handed_over_and_a_day_is_planned(client):
    production = evaluated(client, plants.plant(), plants.runs())
    shop = client.hand_over(production.id, "shop")
    assert [link.plan.id for link in client.hand_overs(production.id).later] == [shop.id]
    assert isinstance(client.get_plan(shop.id).plan, m.ShopPlan)
    job = client.wait(client.submit(hourly([1, 1, 1], start="2027-03-15T06:00")).id)
    roster = client.hand_over(job.id, "roster", {"employees": [m.Employee(id="OP1")]})
    assert client.get_plan(roster.id).plan.employees[0].id == "OP1"
    assert isinstance(client.day_sheet(job.id).report.day_sheet, m.DaySheet)
    assert client.download_day_sheet(job.id, "csv").name.endswith(".csv")
    assert client.wait(client.plan_today(job.id, m.Today(demand=[1, 1, 1])).id).status in ("optimal", "feasible")


def test_events_follow_a_job_until_it_is_stopped(client):
    job = client.submit(hard_plan() | {"external_id": "two\u2028lines"}, time_limit=120, threads=1)
    try:
        with pytest.raises(TimeoutError):
            client.wait(job.id, timeout=0)
        events = client.events(job.id)
        running = next(event for event in events if event.objective is not None)
    finally:
        client.stop(job.id)
    *_, last = events
    assert (running.state, running.external_id) == ("running", "two\u2028lines")
    assert (last.state, last.stop_reason) == ("succeeded", "stopped")


def test_the_services_webhook_is_verified(client, embedded, receiver):
    job = evaluated(client, webhook_url=receiver.url)
    eventually(lambda: client.webhook(job.id).state == "delivered")
    _, headers, body = receiver.calls[0]
    event = verify_webhook(body, headers, Keys(embedded.database).webhook_secret("default"))
    assert (event.type, event.data) == ("job.succeeded", job)


def test_the_catalogue_the_probes_and_the_estimates(client):
    assert {kind.name for kind in client.kinds()} == set(m.PLANS)
    assert "Items" in [sheet.title for sheet in client.sheet_guides("lot_sizing").sheets]
    assert (client.health().status, client.ready().status) == ("ok", "ok")
    assert "# HELP" in client.metrics()
    sales = m.ItemHistory(id="rye", demand=[42, 35, 51, 47, 38, 44, 40, 55, 39, 46, 41, 37, 50, 43, 45])
    assert client.estimate_uncertainty(m.History(periods=2, items=[sales])).items[0].id == "rye"


def test_an_export_is_previewed_and_read_through_a_mapping_that_is_sent_or_saved(client):
    export = File("lines.csv", b"Article,Day,Qty,State\nbread,2027-03-15,5,open\nbread,2027-03-15,7,void\n")
    mapping = {"tables": [{"table": "demand", "filters": [{"column": "State", "drop": ["void"]}]}]}
    plan_id, name = (
        client.create_plan(small_plan(periods=["2027-03-15", "2027-03-16", "2027-03-17"])).id,
        uuid.uuid4().hex,
    )
    preview = client.preview(export, plan_id=plan_id, mapping=mapping)
    assert (preview.errors, preview.tables[0].rows, preview.tables[0].rows_read) == ([], 2, 1)
    client.save_mapping(name, preview.mapping)
    assert name in [each.name for each in client.mappings()]
    assert client.get_mapping(name).mapping == preview.mapping
    client.update_demand(plan_id, export, mapping=name)
    assert client.get_plan(plan_id).plan.items[0].demand[0] == 5
    client.delete_mapping(name)
    with pytest.raises(PlanwellError) as refusal:
        client.get_mapping(name)
    assert refusal.value.status == 404
    with pytest.raises(ValueError, match="this call has none"):
        client.create_plan(small_plan(), mapping=mapping)


def test_an_erps_files_give_a_supplement_and_take_manufacturing_orders_back(client):
    files = [File(name, text.encode()) for name, text in creamery().items()]
    assert zipfile.is_zipfile(io.BytesIO(client.download_supplement(files).content))
    job = client.wait(client.submit(files, method="mrp").id)
    orders = client.download_manufacturing_orders(job.id, "csv")
    assert orders.name.endswith(".csv")
    assert len(orders.content.splitlines()) > 1


class LosingFirstAnswers(httpx.BaseTransport, httpx.AsyncBaseTransport):
    """Each request reaches the service, but every other answer is lost on its way back."""

    def __init__(self):
        self.sent = 0

    def handle_request(self, request):
        with httpx.HTTPTransport() as real:
            response = real.handle_request(request)
            response.read()
        self.sent += 1
        if self.sent % 2:
            raise httpx.ReadError("The connection broke.")
        return response

    async def handle_async_request(self, request):
        response = self.handle_request(request)
        return httpx.Response(
            response.status_code,
            content=response.content,
            headers={"content-type": response.headers.get("content-type", "")},
        )


def test_a_lost_answer_creates_nothing_twice(connect, client, embedded):
    unlucky, name = connect(embedded.url, transport=LosingFirstAnswers()), uuid.uuid4().hex
    job = evaluated(unlucky, small_plan(external_id=name))
    uploaded = unlucky.create_plan(io.BytesIO(client.download_plan(job.plan_id).content))
    assert [plan.id for plan in client.plans(external_id=name)] == [uploaded.id, job.plan_id]
    assert unlucky.roll(job.plan_id, job.id, "Tue").revision == client.get_plan(job.plan_id).revision == 2
    unlucky.delete_job(job.id)
    assert list(client.jobs(external_id=name)) == []
    with pytest.raises(httpx.ReadError):
        unlucky.revise_plan(job.plan_id, small_plan())
    assert client.get_plan(job.plan_id).revision == 3


@pytest.mark.thorough
@pytest.mark.parametrize("connect", ["blocking"], indirect=True)
@pytest.mark.parametrize("kind", m.PLANS)
def test_every_kinds_result_fits_its_model_with_nothing_left_over(client, embedded, kind):
    (example, *_) = next(each.examples for each in client.kinds() if each.name == kind)
    job = client.submit(client.example(example), time_limit=60, threads=1)
    next(event for event in client.events(job.id) if event.objective is not None)
    client.wait(client.stop(job.id).id)
    raw = embedded.http.get(f"/v1/jobs/{job.id}/result?evidence=true").json()
    assert m.RESULTS[kind].model_validate(raw, extra="forbid").to_dict() == raw
    raw = embedded.http.get(f"/v1/jobs/{job.id}/view").json()
    assert m.ResultView.model_validate(raw, extra="forbid").to_dict() == raw
