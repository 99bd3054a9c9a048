"""Steps on a result's screen."""

from urllib.parse import urlencode

from playwright.sync_api import expect
from sqlalchemy import func, select

from app.store.tables import JobRow, PlanRow, RevisionRow
from tests.web.steps import visit


def open_evaluated(page, site, plan, solution, part=""):
    """So that a test starts from a known solution, whatever a search would find."""
    body = {"plan": plan, "options": {"task": "evaluate", "solution": solution}}
    job = site.http.post("/v1/jobs?wait=120", json=body).raise_for_status().json()
    visit(page, site, f"/plans/{job['plan_id']}/jobs/{job['id']}?{urlencode({'part': part} if part else {})}")
    expect(page.locator(".verdict")).to_be_visible()
    return job


def outcome(page):
    """What the tried changes cost."""
    return page.get_by_role("region", name="Your changes").get_by_role("status")


def stored_rows(site):
    with site.database.transaction() as session:
        return [session.scalar(select(func.count()).select_from(table)) for table in (PlanRow, RevisionRow, JobRow)]
