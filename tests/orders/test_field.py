from decimal import Decimal
from io import BytesIO

import pytest
from PIL import Image

from accounts.models import Alert, Route
from accounts.operations.meters import note_meter_error
from common.models import Message
from common.outcomes import Stored
from common.refusals import Refusal
from orders.models import FieldReport, Order
from orders.operations.completion import apply_report, dismiss_report
from orders.operations.dispatch import amend_order, cancel_order, schedule_order
from orders.operations.field import claim_order, move_order, report_work
from orders.operations.findings import report_finding
from orders.operations.photos import add_photo
from orders.operations.raising import raise_order
from orders.operations.routes import RouteRead, upload_route_reads
from orders.queries.briefings import Briefing, briefing
from orders.queries.crews import by_urgency, changes_since, ever_held_by
from orders.rules.orders import HAS_OWN_OPERATION, Conflict, Kind, Priority, Status
from orders.rules.work import Work
from tariffs.models import Utility
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.installation import race
from tests.journeys.money import billed
from tests.office import on
from tests.orders.kit import (
    apply,
    assign,
    at,
    clerk_at,
    complete,
    crew,
    do,
    fees,
    fresh,
    labour,
    new_meter,
    open_orders,
    order_for,
    refused,
    start_order,
    work,
)

DAY = "2026-02-10"
NOW = clerk_at(DAY)


@pytest.fixture
def home(office):
    return billed(office, 100, phone="419-555-0100", route="North")


def in_hand(account, kind="read", to=None):
    return assign(order_for(account, kind, DAY), DAY, to or crew())


def report(order, read=None, when=DAY, **more):
    """As the crew last saw the order."""
    done = work(order, when, read, **more)
    return report_work(order, order.crew, done, version=order.version, **clerk_at(when))


def move(order, status, **more):
    seen = {"version": order.version, "done_at": at(DAY)}
    return move_order(order, order.crew, Status(status), **seen, **NOW, **more)


def find(account, kind, **more):
    found = Work(done_at=at(DAY), notes="A strong smell", **more)
    return report_finding(crew(), Kind(kind), found, account=account, **NOW)


def picture(format="PNG"):
    Image.new("RGB", (40, 40), "red").save(content := BytesIO(), format)
    return content.getvalue()


def test_an_order_keeps_every_step_of_its_life(home):
    order = schedule_order(order_for(home, "read", DAY), on(DAY), **NOW)
    order = move(move(assign(order, DAY), "en-route"), "could-not-complete", obstacle="other")
    order = report(move(assign(order, DAY), "on-site"), 1120)
    assert " ".join(event.status for event in order.events.all()) == (
        "requested scheduled assigned en-route could-not-complete assigned on-site completed"
    )
    with pytest.raises(Conflict):
        cancel_order(order, reason="Too late", **NOW)


def test_orders_that_move_a_valve_cannot_be_raised_as_ordinary_ones(home):
    for kind in HAS_OWN_OPERATION:
        with refused("comes from an application"):
            raise_order(kind, account=home, **NOW)


def test_an_order_is_not_given_a_past_day_or_another_utilitys_crew(home):
    order = order_for(home, "read", DAY)
    with refused("has passed"):
        schedule_order(order, on("2026-02-09"), **NOW)
    with refused("another utility"):
        assign(order, DAY, crew("Theirs", "southern-connecticut"))


def test_emergencies_come_first_and_then_overdue_work(home):
    urgent = order_for(home, "read", DAY, priority=Priority.URGENT)
    copy = order_for(home, "tariff-copy", DAY)  # Due on the 18th, as the 16th is a holiday.
    leak = order_for(home, "leak", DAY)
    assert list(by_urgency(Order.objects.all(), at("2026-02-18 16:30"))) == [leak, urgent, copy]
    assert list(by_urgency(Order.objects.all(), at("2026-02-18 16:31"))) == [leak, copy, urgent]


def test_an_order_that_becomes_an_emergency_is_offered_and_alerts_until_done(home):
    Utility.objects.update(alert_email="duty@example.com")
    order = order_for(home, "read", DAY)
    order = amend_order(order, priority=Priority.EMERGENCY, instructions="Hissing", **NOW)
    assert "Hissing" in Message.objects.get(recipient="duty@example.com").body
    report(claim_order(order, crew(), **NOW), 1120)
    assert Alert.objects.get().closed_at == at(DAY)


@pytest.mark.parametrize(
    ("when", "more", "words"),
    [
        ("2026-02-10 10:06", {}, "in the future"),
        ("2026-02-10 09:54", {}, "before its request"),
        (DAY, {"reads": {"OTHER": 1}}, "Meter OTHER is not at these premises"),
        (DAY, {"shut_off": True}, "no use for shut_off"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(home, when, more, words):
    with refused(words):
        complete(in_hand(home, "field-collection"), when, reported=DAY, **more)


def test_a_completion_that_fails_at_its_last_step_leaves_only_a_report(office, home):
    order = in_hand(home, "meter-test")
    bill, events = office.bills(home), home.events.count()
    bad = {"error_percent": 5, "new_meter": new_meter(start_read=10_000), "costs": [labour(1, 50)]}
    kept = report(order, 1120, **bad)
    assert (kept.is_conflict, kept.work.new_meter.start_read) == (False, 10_000)
    assert (office.bills(home), home.events.count()) == (bill, events)
    assert (office.meter(home).reads.count(), order.costs.count()) == (2, 0)

    assert report(order, 1120, **bad | {"new_meter": new_meter()}).status == "completed"
    assert fresh(kept).resolution == "The crew sent it again."


def test_work_on_an_order_that_the_office_changed_goes_to_a_dispatcher(office, home):
    order = in_hand(home)
    amend_order(order, priority=Priority.LOW, instructions="", **NOW)
    with pytest.raises(Conflict):
        move(order, "en-route")
    kept = report(order, 1210)
    assert (kept.is_conflict, fresh(order).status) == (True, "assigned")
    apply_report(kept, work(order, DAY, 1120), **NOW)
    assert office.stored_read(home, DAY).value == 1120
    with refused("settled already"):
        dismiss_report(kept, reason="Twice", **NOW)


def test_reassigned_work_is_costed_and_credited_to_the_crew_that_did_it(home):
    order = in_hand(home, "relocation", crew(hourly_cost=60))
    assign(order, DAY, crew("Truck 2", hourly_cost=90))
    kept = report(order, costs=[labour(2)])
    assert list(ever_held_by(crew())) == [order]
    assert apply_report(kept, kept.work, **NOW).crew == crew()
    assert fees(home) == [("meter-relocation", with_ohio_tax(120))]


@pytest.mark.parametrize("applied", [True, False])
def test_work_on_a_cancelled_order_is_applied_or_set_aside(home, applied):
    order = in_hand(home)
    cancel_order(order, reason="Not needed", **NOW)
    kept = report(order, 1120)
    if applied:
        apply_report(kept, kept.work, **NOW)
    else:
        dismiss_report(kept, reason="The wrong meter", **NOW)
    assert fresh(order).status == ("completed" if applied else "cancelled")
    assert fresh(kept).work.reads == kept.work.reads


def test_a_turn_off_done_after_the_customer_chose_to_stay_is_undone_free(home):
    order = in_hand(home, "turn-off")
    cancel_order(order, reason="Staying", **NOW)
    report(order, 1120)
    assert (fresh(home).premises.gas, fresh(home).end_date) == ("off", None)
    complete(home.orders.get(kind="reconnect", priority="urgent"), DAY, 1120, leak_test_passed=True)
    assert (fresh(home).premises.gas, fees(home)) == ("on", [])


def test_a_turn_off_done_after_the_newcomer_took_over_is_undone_for_the_newcomer(home):
    order = in_hand(home, "turn-off")
    transfer = start_order(apply(DAY, DAY, home, short_notice=True))
    newcomer = complete(transfer, DAY, 1120).account
    report(order, 1120, "2026-02-10 11:00")
    assert newcomer.shutoffs.get().wrongful
    assert newcomer.orders.get(kind="reconnect").due_at == at("2026-02-10 11:00")


def test_a_turn_off_done_as_a_transfer_replaced_it_makes_the_transfer_a_turn_on(home):
    order = in_hand(home, "turn-off")
    transfer = start_order(apply(DAY, DAY, home, short_notice=True))
    assert report(order, 1120).status == "completed"
    assert (open_orders(home), fresh(transfer).priority) == (["transfer"], "urgent")
    assert Alert.objects.get().topic == "Gas was shut off before a transfer"
    with refused("leak test"):
        complete(transfer, "2026-02-11", 1120)
    newcomer = complete(transfer, "2026-02-11", 1120, leak_test_passed=True).account
    assert (fresh(home).end_date, newcomer.start_date) == (on(DAY), on("2026-02-11"))


def test_a_late_report_does_not_undo_newer_work_on_the_valve(home):
    old = order_for(home, "disconnect", "2026-02-10 08:00", ground="tampering")
    do(home, "disconnect", "2026-02-10 09:00")
    do(home, "reconnect", "2026-02-10 12:00", 1120, leak_test_passed=True)
    with refused("turned on after that"):
        complete(old, "2026-02-10 11:00", reported="2026-02-10 13:00")

    complete(old, "2026-02-10 13:00")
    order = order_for(home, "reconnect", "2026-02-10 13:00")
    do(home, "leak", "2026-02-10 15:00", shut_off=True)
    with refused("shut off again after that"):
        complete(order, "2026-02-10 14:00", 1120, leak_test_passed=True, reported="2026-02-11")


def test_a_crew_that_finds_a_hazard_shuts_off_and_leaves_an_emergency_open(home):
    assert find(home, "leak", shut_off=True) == find(home, "leak")
    assert (fresh(home).premises.gas, home.shutoffs.get().ground) == ("off", "safety")
    assert (open_orders(home), Alert.objects.count()) == (["leak"], 1)


def test_a_finding_from_long_ago_is_a_wrong_clock(home):
    found = Work(done_at=at("1900-01-01"), notes="A strong smell", shut_off=True)
    with refused("Check the device's clock"):
        report_finding(crew(), Kind.LEAK, found, account=home, **NOW)


def test_figures_that_no_meter_could_have_are_refused_by_name(office, home):
    huge = Decimal(999_999_999_999)
    with refused("multiplier must be at most 100,000"):
        complete(in_hand(home, "meter-exchange"), DAY, 1120, new_meter=new_meter(multiplier=huge))
    with refused("more than 1,000% fast"):
        note_meter_error(office.meter(home), percent=huge, since=home.start_date, until=on(DAY))


def test_a_hazard_is_not_lost_for_a_bad_read(office, home):
    order = find(home, "leak", shut_off=True, reads={office.meter(home).number: 99_999})
    assert "They shut the gas off" in order.instructions
    kept = FieldReport.objects.get()
    assert apply_report(kept, work(kept.order, DAY, 1120), **NOW).premises.gas == "off"


def test_a_crew_learns_what_is_new_changed_closed_and_taken_away(home):
    kinds = ("read", "relocation", "meter-test", "field-collection")
    _, amended, cancelled, moved = orders = [in_hand(home, kind) for kind in kinds]
    first = changes_since(crew(), None)
    assert set(first.changed) == set(orders)

    amend_order(amended, priority=Priority.URGENT, instructions="", **NOW)
    cancel_order(cancelled, reason="Not needed", **NOW)
    assign(moved, DAY, crew("Truck 2"))
    leak = order_for(home, "leak", DAY)
    second = changes_since(crew(), first.cursor)
    assert (set(second.changed), second.removed) == ({amended, cancelled, leak}, [moved.pk])
    assert changes_since(crew(), second.cursor)[:2] == ([], [])

    claim_order(leak, crew("Truck 2"), **NOW)
    assert changes_since(crew(), second.cursor)[:2] == ([], [leak.pk])
    with refused("not given to this crew"):
        changes_since(crew("Truck 2"), second.cursor)


def test_a_crew_is_told_of_a_customer_only_what_its_open_work_needs(home):
    later = at("2026-02-21")
    read, collection = in_hand(home), in_hand(home, "field-collection")
    assert briefing(read, crew(), later).contact_phone == "419-555-0100"
    assert briefing(read, crew(), later).amount_to_collect is None
    assert briefing(collection, crew(), later).amount_to_collect == ohio_bill(100)
    assert briefing(read, crew("Truck 2"), later) == Briefing()
    assert briefing(report(read, 1120), crew(), later) == Briefing()


def test_a_crew_that_is_to_turn_gas_on_is_warned_of_an_open_leak(home):
    do(home, "disconnect", DAY)
    order, leak = in_hand(home, "reconnect"), order_for(home, "leak", DAY)
    assert briefing(order, crew(), at(DAY)).warnings == [f"{leak} is still open here."]


def test_a_photo_is_kept_once_and_only_if_it_is_a_whole_image(home):
    order, taken = in_hand(home), {"taken_at": at(DAY), "actor": "fitter"}
    photo = add_photo(order, picture("JPEG"), **taken)
    assert add_photo(order, picture("JPEG"), **taken) == photo
    assert (photo.content_type, fresh(order).version) == ("image/jpeg", order.version)
    with photo.file.open() as stored:
        assert stored.read() == picture("JPEG")
    for content in (b"", b"<svg/>", picture("GIF"), picture()[:60]):
        with refused("not a whole"):
            add_photo(order, content, **taken)
    with refused("A caption has at most"):
        add_photo(order, picture(), caption="x" * 201, **taken)


def test_each_read_of_a_route_gets_its_own_result_and_its_local_day(office, home):
    number, evening = office.meter(home).number, at("2026-03-06 01:00Z")
    elsewhere = office.meter(office.open(route="South")).number
    reads = [
        RouteRead(elsewhere, Decimal(1100), evening),
        RouteRead(number, Decimal(1190), evening),
        RouteRead(number, Decimal(1190), evening),
        RouteRead(number, Decimal(1191), evening),
        RouteRead(number, Decimal(1200), at("2026-03-07")),
    ]
    outcomes = upload_route_reads(Route.objects.get(code="North"), reads, **clerk_at("2026-03-06"))
    assert outcomes[1:3] == [Stored.ADDED, Stored.ALREADY_THERE]
    assert [isinstance(each, Refusal) for each in outcomes] == [True, False, False, True, True]
    assert office.stored_read(home, "2026-03-05").value == 1190


@pytest.mark.postgres
def test_two_crews_racing_for_one_order_give_one_winner(installation):
    account, crews = billed(installation), [crew(), crew("Truck 2")]
    for place in ({"account": account}, {"utility": account.utility, "address": "Main Street"}) * 2:
        order = raise_order(Kind.LEAK, **place, **NOW)
        results = race(*(lambda c=each, o=order: claim_order(o, c, **NOW) for each in crews))
        (winner,) = (each for each in results if not isinstance(each, Conflict))
        assert (fresh(order).crew, order.events.count()) == (winner.crew, 2)


@pytest.mark.postgres
def test_a_completion_racing_a_cancellation_is_either_charged_or_kept(installation):
    account, completed = billed(installation), 0
    for _ in range(4):
        order = in_hand(account, "field-collection")
        done, cancelled = race(
            lambda o=order: report(o), lambda o=order: cancel_order(o, reason="Paid", **NOW)
        )
        completed += isinstance(done, Order)
        outcome = (type(done), type(cancelled), fresh(order).status)
        assert outcome in [(Order, Conflict, "completed"), (FieldReport, Order, "cancelled")]
    assert len(fees(account)) == completed


@pytest.mark.postgres
def test_two_applicants_racing_for_one_premises_give_one_acceptance(installation):
    account = billed(installation)
    results = race(*(lambda n=name: apply(DAY, "2026-02-20", account, name=n) for name in "AB"))
    assert sorted(each.status for each in results) == ["accepted", "refused"]
