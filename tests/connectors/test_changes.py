import datetime as dt

from hypothesis import given, settings
from hypothesis import strategies as st

from planwell_client.connectors.changes import Draft, difference
from planwell_client.connectors.plant import Order


def draft(item, day, quantity=10):
    date = dt.date(2027, 3, day)
    return Draft(reference=f"{item}{day}", item=item, line="L", quantity=quantity, start=date, end=date)


def order(of, state="own", **more):
    same = {name: getattr(of, name) for name in ("reference", "item", "quantity", "start", "end")}
    return Order(number="1", state=state, lines=[of.line], inputs={}, **same | more)


def actions(orders, wanted):
    return [(change.action, change.old and change.old.reference) for change in difference(orders, wanted)]


def test_a_draft_stays_with_its_run_before_it_goes_to_another_of_its_item():
    held = [order(draft("a", 2)), order(draft("a", 5)), order(draft("b", 1))]
    wanted = [draft("a", 1), draft("a", 2), draft("c", 1)]
    assert actions(held, wanted) == [("update", "a5"), ("keep", "a2"), ("create", None), ("delete", "b1")]


def test_another_quantity_end_or_bill_changes_a_draft():
    run = draft("a", 1)
    for other in ({"quantity": 11}, {"end": dt.date(2027, 3, 2)}, {"outdated": True}):
        assert actions([order(run, **other)], [run]) == [("update", "a1")]


def test_a_twin_is_deleted_and_peoples_orders_are_left_alone():
    run = draft("a", 1)
    held = [order(run, "fixed"), order(run), order(run), order(draft("b", 1), "started")]
    assert actions(held, [run]) == [("keep", "a1"), ("delete", "a1")]


DRAFTS = st.lists(st.builds(draft, st.sampled_from("ab"), st.integers(1, 3), st.integers(1, 2)), max_size=6)


@settings(derandomize=True, deadline=None)
@given(DRAFTS, DRAFTS, st.integers(0, 12))
def test_changes_that_were_cut_short_anywhere_are_finished_by_the_next_difference(before, after, done):
    def applied(changes, count):
        return [order(c.new) for c in changes[:count] if c.new] + [c.old for c in changes[count:] if c.old]

    wanted = list({each.reference: each for each in after}.values())
    half = applied(difference([order(each) for each in before], wanted), done)
    whole = applied(difference(half, wanted), 99)
    assert whole == [order(each) for each in wanted]
    assert {change.action for change in difference(whole, wanted)} <= {"keep"}
