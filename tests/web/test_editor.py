"""A plan's data in the page's spreadsheet, its revisions, and two people who edit at once."""

import copy

import pytest
from playwright.sync_api import expect

from app.files.plan_files import plan_workbook
from tests.files.sheets import edited
from tests.web.steps import (
    BREAD,
    assert_accessible,
    cell,
    figure,
    forgive,
    open_menu,
    open_sheet,
    open_stored,
    paste,
    press,
    stored_plan,
    tab,
    type_in,
    upload,
    visit,
)

pytestmark = pytest.mark.thorough

LOAVES = BREAD | {
    "items": [
        {"id": "rye", "demand": [40, 60, 30]},
        {"id": "007", "demand": [5, 6, 7]},
        {"id": "spelt", "demand": [20, 0, 10]},
    ]
}


def demands(page, site):
    return {item["id"]: item.get("demand") for item in stored_plan(page, site)["items"]}


def save(page, revision):
    press(page, "Save")
    expect(page.get_by_text(f"Saved as revision {revision}.")).to_be_visible()


def test_blocks_are_pasted_copied_filled_and_undone(page, site):
    open_stored(page, site, LOAVES, "data?sheet=Demand")
    cell(page, 0, 1).click()
    paste(page, "120\t150")
    expect(cell(page, 0, 2)).to_have_text("150")
    cell(page, 1, 2).click(modifiers=["Shift"])
    page.keyboard.press("ControlOrMeta+d")
    page.keyboard.press("ControlOrMeta+c")
    assert page.evaluate("navigator.clipboard.readText()").split() == ["120", "150", "120", "150"]
    page.keyboard.press("Delete")
    page.keyboard.press("ControlOrMeta+z")
    expect(cell(page, 1, 1)).to_have_text("120")
    assert_accessible(page)
    cell(page, 2, 3).click()
    page.keyboard.type("11")  # still being typed when the button is pressed
    save(page, 2)
    assert demands(page, site) == {"rye": [120, 150, 30], "007": [120, 150, 7], "spelt": [20, 0, 11]}
    page.get_by_role("grid").focus()
    page.keyboard.type("12")  # and now as the only change
    save(page, 3)
    assert demands(page, site)["spelt"] == [20, 0, 12]


def test_an_edit_reaches_its_own_row_when_rows_are_sorted_filtered_or_found(page, site):
    open_stored(page, site, LOAVES, "data?sheet=Demand")
    cell(page, 0, 1).click()
    press(page, "Sort")
    expect(cell(page, 0, 0)).to_have_text("007")
    type_in(page, 0, 3, "8")
    cell(page, 0, 1).click()
    press(page, "Filter")
    page.keyboard.type("> 10")
    expect(cell(page, 0, 0)).to_have_text("spelt")
    page.get_by_placeholder("Find").fill("rye")
    expect(cell(page, 0, 0)).to_have_text("rye")
    type_in(page, 0, 2, "61")
    save(page, 2)
    assert demands(page, site) == {"rye": [40, 61, 30], "007": [5, 6, 8], "spelt": [20, 0, 10]}


def test_rows_and_columns_are_added_and_removed(page, site):
    open_stored(page, site, LOAVES, "data?sheet=Demand")
    cell(page, 2, 0).click()
    press(page, "Remove rows")
    cell(page, 0, 1).click()
    press(page, "Remove columns")
    cell(page, 0, 2).click()
    press(page, "Add a column")
    cell(page, -1, 3).click()
    paste(page, "Thu\n1\n2")
    open_sheet(page, "Items")
    cell(page, 1, 0).click()
    press(page, "Insert rows")
    type_in(page, 1, 0, "1.10")
    save(page, 2)
    assert stored_plan(page, site)["periods"] == ["Tue", "Wed", "Thu"]
    assert list(demands(page, site).items()) == [
        ("rye", [60, 30, 1]),
        ("1.10", None),
        ("007", [6, 7, 2]),
        ("spelt", None),
    ]


def test_numbers_are_typed_and_shown_in_the_chosen_format(page, site):
    open_stored(page, site, BREAD, "data?sheet=Demand")
    type_in(page, 0, 1, "0,5")
    expect(page.get_by_text("is no number if the decimal mark is a point").first).to_be_visible()
    press(page, "Undo")
    press(page, "Formats")
    page.get_by_label("Format", exact=True).select_option("de-DE")
    with page.expect_navigation():
        press(page, "Use this format")
    cell(page, 0, 1).click()
    paste(page, "1.200\t0,0125")
    expect(cell(page, 0, 2)).to_have_text("0,0125")
    save(page, 2)
    assert demands(page, site) == {"rye": [1200, 0.0125, 30]}


def test_a_whole_plan_is_built_from_nothing(page, site):
    def fill(title, text):
        open_sheet(page, title)
        cell(page, -1, 0).click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.press("Delete")
        cell(page, -1, 0).click()
        paste(page, text)

    visit(page, site)
    press(page, "Start an empty plan")
    page.get_by_role("link", name="Lot sizing", exact=True).click()
    expect(cell(page, 3, 0)).to_have_text("periods")
    type_in(page, 3, 1, "Mon, Tue, Wed")
    fill("Items", "item\tholding cost\nrye\t1")
    cell(page, 0, 1).click()
    expect(page.locator(".grid-status")).to_contain_text("stock")
    fill("Lines", "line\tcapacity\noven\t100")
    fill("Products", "line\titem\tunit time\tsetup cost\noven\trye\t1\t50")
    press(page, "Add a sheet")
    press(page, "Recipes")
    expect(cell(page, -1, 1)).to_contain_text("material")
    open_sheet(page, "Demand")
    press(page, "Add the 3 missing periods")
    cell(page, 0, 0).click()
    for text in ("rye", "40", "60", "30"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    press(page, "Save the plan")
    press(page, "Solve")
    expect(figure(page, "Cost")).to_have_text("130")


def test_faults_of_a_file_stand_in_their_cells_and_can_be_corrected_there(page, site):
    def spoil(book):
        book["Demand"]["C2"] = "sixty"
        book["Demand"]["D2"] = "1,200"

    visit(page, site)
    upload(page, "Choose files", edited(plan_workbook(BREAD), spoil))
    expect(cell(page, 0, 2)).to_have_attribute("title", 'A number belongs here; got "sixty".')
    expect(page.get_by_role("button", name="Save the plan")).to_be_disabled()
    assert_accessible(page)
    press(page, "Demand, row 2, column C")
    expect(page.get_by_role("grid")).to_be_focused()
    page.keyboard.type("60\n")
    page.get_by_label("Decimal mark").select_option("comma")
    press(page, "Save the plan")
    assert demands(page, site) == {"rye": [40, 60, 1.2]}


def test_unsaved_work_is_never_left_without_asking(page, site, answers):
    visit(page, site)
    open_stored(page, site, BREAD, "data?sheet=Demand")
    type_in(page, 0, 1, "41")
    answers.agree = False
    tab(page, "Revisions")
    press(page, "Solve")
    with page.expect_event("dialog"):
        page.evaluate("history.back()")
    page.wait_for_url("**/data?sheet=Demand")
    expect(cell(page, 0, 1)).to_have_text("41")
    assert len(answers.questions) == 3
    open_sheet(page, "Items")
    press(page, "Save and solve")
    expect(figure(page, "Cost")).to_be_visible()
    assert len(answers.questions) == 3
    assert demands(page, site) == {"rye": [41, 60, 30]}


def test_two_peoples_edits_are_combined_and_a_clash_is_shown(page, site, complaints):
    path = open_stored(page, site, LOAVES, "data?sheet=Demand")
    type_in(page, 0, 1, "41")
    type_in(page, 2, 3, "11")
    theirs = copy.deepcopy(LOAVES)
    theirs["items"][0]["demand"] = [42, 62, 30]
    theirs["items"][1:2] = [{"id": "oat", "demand": [1, 2, 3]}, {"id": "corn", "demand": [4, 5, 6]}]
    site.http.put(path, json=theirs)
    press(page, "Save")
    both = page.get_by_role("grid", name="Changed by both").locator("[data-row]")
    expect(both).to_have_text(["Demand", "rye", "Changed", "Mon", "42", "41"])
    assert site.http.get(path).json()["plan"] == theirs
    assert_accessible(page)
    press(page, "Combine the changes")
    save(page, 3)
    assert demands(page, site) == {"rye": [41, 62, 30], "oat": [1, 2, 3], "corn": [4, 5, 6], "spelt": [20, 0, 11]}
    forgive(complaints, 412)


def test_revisions_are_uploaded_viewed_compared_and_restored(page, site):
    path = open_stored(page, site, BREAD)
    open_menu(page)
    page.get_by_role("link", name="Upload a revision").click()
    items = [BREAD["items"][0] | {"demand": [40, 65, 30]}]
    upload(page, "Choose files", [("b.xlsx", plan_workbook(BREAD | {"items": items}))])
    changes = page.get_by_role("grid", name="Changes in the data").locator("[data-row]")
    expect(changes).to_have_text(["Demand", "rye", "Changed", "Tue", "60", "65"])
    tab(page, "Revisions")
    assert_accessible(page)
    page.get_by_role("link", name="Revision 1").click()
    open_sheet(page, "Demand")
    expect(cell(page, 0, 2)).to_have_text("60")
    press(page, "Restore revision 1")
    expect(page.get_by_role("link", name="Revision 3")).to_be_visible()
    assert site.http.get(path).json()["plan"] == BREAD
    listed = site.http.get(f"{path}/revisions", params={"limit": 1, "cursor": "3"}).json()
    assert ([each["revision"] for each in listed["items"]], listed["next_cursor"]) == ([2], "2")


def test_cells_that_a_save_would_leave_out_are_named_first(page, site, answers):
    path = open_stored(page, site, BREAD, "data?sheet=Items")
    cell(page, -1, 1).click()
    paste(page, "remark\nAsk the baker")
    answers.agree = False
    with page.expect_event("dialog"):
        press(page, "Save")
    assert "remark" in answers.questions[0]
    expect(page.get_by_text("Not saved yet.")).to_be_visible()
    assert site.http.get(path).json()["revision"] == 1


def test_a_row_that_one_person_removed_and_the_other_changed_is_a_clash(page, site, complaints):
    path = open_stored(page, site, LOAVES, "data?sheet=Demand")
    cell(page, 2, 0).click()
    press(page, "Remove rows")
    site.http.put(path, json=LOAVES | {"items": [*LOAVES["items"][:2], {"id": "spelt", "demand": [21, 0, 10]}]})
    press(page, "Save")
    both = page.get_by_role("grid", name="Changed by both").locator("[data-row]")
    expect(both).to_have_text(["Demand", "spelt", "Removed", "", "Mon: 21; Tue: 0; Wed: 10", ""])
    press(page, "Save mine as a new plan")
    expect(page.locator("h1")).to_have_text("Bread (copy)")
    assert demands(page, site)["spelt"] is None
    assert site.http.get(path).json()["revision"] == 2
    forgive(complaints, 412)


def test_the_corner_of_a_block_is_dragged_to_fill(page, site):
    open_stored(page, site, LOAVES, "data?sheet=Demand")
    cell(page, 0, 1).click()
    box = cell(page, 0, 1).bounding_box()
    page.mouse.move(box["x"] + box["width"] - 3, box["y"] + box["height"] - 3)
    page.mouse.down()
    cell(page, 0, 3).hover()
    page.mouse.up()
    save(page, 2)
    assert demands(page, site)["rye"] == [40, 40, 40]
