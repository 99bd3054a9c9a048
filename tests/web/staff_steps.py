"""Steps that the tests of staff, comparing, following and printing share."""

import re

from playwright.sync_api import expect

from tests.web.steps import tab, visit


def open_job(page, site, job, part=None):
    visit(page, site, f"/plans/{job['plan_id']}/jobs/{job['id']}")
    if part:
        tab(page, part)
    return job


def evaluated(site, plan, solution):
    options = {"task": "evaluate", "solution": solution}
    return site.http.post("/v1/jobs?wait=120", json={"plan": plan, "options": options}).json()


def row(holder, text):
    """The cells of a plain table's first row that holds the text."""
    return holder.locator("tbody tr").filter(has_text=text).first.locator("th, td")


def sheets_of_paper(page):
    expect(page.locator(".result[aria-busy=false] .paper").first).to_be_visible()
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))
