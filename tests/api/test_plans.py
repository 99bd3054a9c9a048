"""The routes for plans, on both databases."""

import json
import uuid

import pytest

from tests.samples import runs, small_plan

ODD_MEMBERS = r'"metadata": {"z": 1.10, "a": [1e2, 12345678901234567890123, 0.12345678901234567890], "\u0000": "é😀"}'


def test_a_plan_comes_back_exactly_as_posted_by_either_route(http):
    text = f"{json.dumps(small_plan(), indent=1)[:-1]}, {ODD_MEMBERS}}}"
    created = http.post("/v1/plans", content=text)
    assert (created.status_code, created.json()["revision"], created.headers["etag"]) == (201, 1, '"1"')
    job = http.post("/v1/jobs", content=f'{{"options": {{"method": "auto"}} , "pl\\u0061n" :\n{text} }}').json()
    for location in (created.headers["location"], f"/v1/plans/{job['plan_id']}"):
        read = http.get(location)
        assert text in read.text
        assert read.json()["plan"] == json.loads(text)


def test_revisions_are_added_and_old_ones_stay(http):
    url = http.post("/v1/plans", json=small_plan(name="first")).headers["location"]
    revised = http.put(url, json=small_plan(name="second"), headers={"If-Match": http.get(url).headers["etag"]})
    assert (revised.json()["revision"], revised.json()["name"], revised.headers["etag"]) == (2, "second", '"2"')
    assert http.get(url).json()["plan"]["name"] == "second"
    old = http.get(f"{url}/revisions/1").json()
    assert (old["revision"], old["name"], old["plan"]) == (1, "first", small_plan(name="first"))
    assert http.get(f"{url}/revisions/3").status_code == 404


@pytest.mark.parametrize(
    ("tag", "status"), [('"2"', 412), ("nonsense", 412), ("*", 200), ('"7", "1"', 200), ('W/"1"', 200), ("1", 200)]
)
def test_if_match_guards_a_revision(embedded, tag, status):
    url = embedded.http.post("/v1/plans", json=small_plan()).headers["location"]
    assert embedded.http.put(url, json=small_plan(), headers={"If-Match": tag}).status_code == status
    assert embedded.http.get(url).json()["revision"] == (2 if status == 200 else 1)


def test_deleting_a_plan_takes_its_jobs(http):
    job = http.post("/v1/jobs", json={"plan": small_plan()}).json()
    url = f"/v1/plans/{job['plan_id']}"
    assert http.delete(url, headers={"If-Match": '"9"'}).status_code == 412
    assert http.delete(url).status_code == 204
    assert {http.get(url).status_code, http.delete(url).status_code, http.get(f"/v1/jobs/{job['id']}").status_code} == {
        404
    }


def test_paging_gives_each_match_once_while_plans_are_added(http):
    external_id = f"Zoë's {uuid.uuid4()}"

    def add() -> str:
        return http.post("/v1/plans", json=small_plan(external_id=external_id)).json()["id"]

    ids, pages, query = [add() for _ in range(4)], [], {"external_id": external_id, "limit": 2}
    http.post("/v1/plans", json=small_plan(external_id="another"))
    while True:
        page = http.get("/v1/plans", params=query).json()
        pages.append([plan["id"] for plan in page["items"]])
        if page["next_cursor"] is None:
            break
        add()
        query["cursor"] = page["next_cursor"]
    assert pages == [[ids[3], ids[2]], [ids[1], ids[0]]]
    assert http.get("/v1/plans", params={"external_id": external_id, "kind": "other"}).json()["items"] == []


def test_validating_gives_the_warnings_that_storing_gives_and_stores_nothing(embedded):
    http = embedded.http
    plan = small_plan(name=str(uuid.uuid4()), lines=[])
    verdict = http.post("/v1/plans/validate", json=plan).json()
    assert verdict["valid"]
    assert verdict["warnings"]
    assert http.get("/v1/plans", params={"name": plan["name"]}).json()["items"] == []
    created = http.post("/v1/plans", json=plan)
    assert created.json()["warnings"] == http.get(created.headers["location"]).json()["warnings"] == verdict["warnings"]


def test_check_costs_a_solution_and_names_broken_rules(embedded):
    http = embedded.http
    url = http.post("/v1/plans", json=small_plan()).headers["location"] + "/check"
    good = http.post(url, json={"solution": runs(40, 60, 30)}).json()
    assert (good["violations"], good["objective"], good["costs"]["setup"]) == ([], 150, 150)
    assert good["report"]
    assert http.post(url, json={"solution": runs(130)}).json()["violations"]
    faulty = http.post(url, json={"solution": runs(-1), "extra": 1})
    assert {error["path"] for error in faulty.json()["errors"]} == {"solution.runs[0].quantity", "extra"}
    assert http.post(url, json={"solution": None}).status_code == 422
