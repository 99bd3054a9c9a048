"""The route that hands a job's solution over to the next kind of plan."""

from app.api.chains import MOST_PLANS
from tests.api.calls import code
from tests.planning.handovers.plants import plant, runs
from tests.planning.shifts.jobs import hourly
from tests.samples import impossible_plan


def job_for(http, plan, **options):
    return http.post("/v1/jobs?wait=120", json={"plan": plan, "options": options}).json()


def test_the_new_plan_is_stored_once_with_a_link_and_can_be_brought_up_to_date(http):
    job = job_for(http, plant(), task="evaluate", solution=runs())
    address, once = f"/v1/jobs/{job['id']}/hand-over", {"Idempotency-Key": job["id"]}
    first, repeat = (http.post(address, params={"to": "shop"}, headers=once) for _ in range(2))
    assert (first.status_code, first.json(), "idempotent-replayed" in repeat.headers) == (201, repeat.json(), True)
    shop = http.get(first.headers["location"]).json()["plan"]
    assert shop["metadata"]["source"].items() >= {"plan_id": job["plan_id"], "revision": 1, "job_id": job["id"]}.items()
    http.put(first.headers["location"], json=shop | {"minimize": "makespan"})
    query = {"to": "shop", "into": first.json()["id"]}
    assert http.post(address, params=query, headers={"If-Match": '"1"'}).status_code == 412
    assert http.post(address, params=query).json()["revision"] == 3
    assert http.get(first.headers["location"]).json()["plan"]["minimize"] == "makespan"


def test_employees_come_from_a_file_or_from_a_stored_roster(http):
    address = f"/v1/jobs/{job_for(http, hourly([1, 1, 1], start='2027-03-15T06:00'))['id']}/hand-over"
    assert code(http.post(address, params={"to": "roster"})) == (422, "missing_field")
    first = http.post(address, params={"to": "roster"}, files={"file": ("people.csv", b"employee\nOP1\n")})
    second = http.post(address, params={"to": "roster", "employees": first.json()["id"]})
    assert http.get(second.headers["location"]).json()["plan"]["employees"] == [{"id": "OP1"}]


def test_a_job_without_a_solution_has_nothing_to_hand_over(http):
    job = job_for(http, impossible_plan())
    assert code(http.post(f"/v1/jobs/{job['id']}/hand-over", params={"to": "shop"})) == (409, "no_solution")


def test_a_chain_is_followed_both_ways_and_says_what_rests_on_an_earlier_solution(http):
    def chain(job):
        answer = http.get(f"/v1/jobs/{job['id']}/hand-overs").json()
        links = [[(x["plan"]["kind"], x["outdated"]) for x in answer[side]] for side in ("earlier", "later")]
        return *links, answer["steps"]

    def next_job(job, to):
        plan = http.post(f"/v1/jobs/{job['id']}/hand-over", params={"to": to}).json()
        return http.post(f"/v1/plans/{plan['id']}/jobs?wait=120", json={"time_limit": 60}).json()

    production = job_for(http, plant(), task="evaluate", solution=runs())
    shop = next_job(production, "shop")
    http.post(f"/v1/jobs/{shop['id']}/hand-over", params={"to": "shifts"})
    _, later, steps = chain(production)
    assert later == [("shop", False), ("shifts", False)]
    assert [(s["to"], s["usual_last"], s["resources"]) for s in steps] == [
        ("shop", "2027-03-16", {}),
        ("shifts", "2027-03-16", {"crew": "crew"}),
    ]
    options = {"task": "evaluate", "solution": runs()}
    http.post(f"/v1/plans/{production['plan_id']}/jobs?wait=120", json=options)
    assert chain(shop)[:2] == ([("lot_sizing", False), ("shop", True)], [("shifts", False)])
    http.delete(f"/v1/plans/{production['plan_id']}")
    assert chain(shop)[0] == [("shop", False)]


def test_a_plan_that_names_itself_as_its_source_has_no_chain(http):
    job = job_for(http, plant(), task="evaluate", solution=runs())
    source = {"plan_id": job["plan_id"], "job_id": ["not an id"]}
    assert http.put(f"/v1/plans/{job['plan_id']}", json=plant() | {"metadata": {"source": source}}).status_code == 200
    answer = http.get(f"/v1/jobs/{job['id']}/hand-overs").json()
    assert (len(answer["earlier"]), answer["later"]) == (1, [])


def test_day_sheets_neither_go_out_of_date_nor_crowd_out_a_hand_over(http):
    shifts = hourly([1, 1, 1], start="2027-03-15T08:00")
    job = job_for(http, shifts)
    http.post(f"/v1/jobs/{job['id']}/hand-over", params={"to": "roster"}, json=[{"id": "A"}])
    for _ in range(MOST_PLANS):
        http.post("/v1/plans", json=shifts | {"metadata": {"source": {"plan_id": job["plan_id"], "job_id": job["id"]}}})
    http.post(f"/v1/plans/{job['plan_id']}/jobs?wait=120", json={})
    later = http.get(f"/v1/jobs/{job['id']}/hand-overs").json()["later"]
    assert [(each["plan"]["kind"], each["outdated"]) for each in later] == [("roster", True), *[("shifts", False)] * 5]
