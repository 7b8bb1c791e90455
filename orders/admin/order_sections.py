"""The parts of an order's page."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from common.money import NO_MONEY, format_rate
from common.numbers import grouped, plain
from common.staff.sections import Details, Grid, Included, Notice, Section, badge, link, money
from orders.admin.base import appointment, badges, local
from orders.admin.work_fields import FINDINGS
from orders.models import GoAhead, Order, OrderCharge
from orders.queries.clearance import reasons_against_starting, warnings_for
from orders.queries.guard import go_ahead_covering, verdict_on
from orders.queries.threats import outlook_of
from orders.rules.orders import Status
from orders.rules.work import Cost, Work
from tariffs.models import Utility


def obstacles(order: Order, now: datetime) -> Iterator[Section]:
    for report in order.reports.filter(settled_at=None).select_related("crew"):
        text = format_html(
            "{} sent {}, which is not settled.", report.crew, link(report, "a report")
        )
        yield Notice(text, "bad", report.reasons)
    if not order.is_open:
        return
    if order.status == Status.COULD_NOT_COMPLETE:
        yield Notice(str(order.events.exclude(obstacle="").last() or ""), "warning")
    if reasons := reasons_against_starting(order, now):
        yield Notice("The work cannot go ahead now.", "warning", reasons)
    if order.needs_go_ahead:
        yield _guards_word(order, now)
    yield from (Notice(warning, "warning") for warning in warnings_for(order))


def _guards_word(order: Order, now: datetime) -> Notice:
    assert order.account
    verdict = verdict_on(order, now)
    outlook = outlook_of(order.account, verdict)
    if not verdict.allowed:
        return Notice(outlook, "warning", verdict.reasons)
    if go_ahead := go_ahead_covering(order, now):
        until = order.utility.calendar.show(go_ahead.expires_at)
        return Notice(f"The crew holds a go-ahead until {until}.", "active")
    return Notice(f"{outlook} The crew must first get a go-ahead at the meter.")


def summary(order: Order, now: datetime) -> Details:
    return Details(
        order.get_kind_display(),
        {
            "Status": badges(order, now),
            "Ground": order.get_ground_display(),
            "Address": order.address,
            "Instructions": order.instructions,
            "Crew": order.crew and order.crew.name,
            "Scheduled": appointment(order),
            "Not before": local(order.not_before, order.utility),
            "Deadline": local(order.due_at, order.utility),
        },
    )


def particulars(order: Order) -> Details:
    followers = ((link(each),) for each in order.followers.order_by("pk"))
    return Details(
        "Request",
        {
            "Account": order.account,
            "Application": order.application,
            "Contact": order.contact_name,
            "Phone": order.contact_phone,
            "Meter": order.meter,
            "Utility": order.utility.name,
            "Requested": local(order.requested_at, order.utility),
            "Customer asked": order.customer_asked,
            "Priority": order.get_priority_display(),
            "Waits for": order.waits_for,
            "Comes before": format_html_join("; ", "{}", followers),
            "Charges waived": order.waiver,
        },
    )


def work_details(title: str, work: Work, utility: Utility) -> Details:
    given = work.model_dump(exclude_defaults=True)
    findings = {str(FINDINGS[name].label): given[name] for name in FINDINGS if name in given}
    if work.proof:
        findings[str(FINDINGS["proof"].label)] = work.proof.capitalize()
    if work.leak_test_passed is not None:
        passed = badge("Passed", "good") if work.leak_test_passed else badge("Failed", "bad")
        findings[str(FINDINGS["leak_test_passed"].label)] = passed
    meter = work.new_meter
    return Details(
        title,
        {
            "Done": local(work.done_at, utility),
            **{f"Read of meter {number}": plain(value) for number, value in work.reads.items()},
            **findings,
            "New meter": meter
            and f"{meter.number}, reading {plain(meter.start_read)}\n{meter.dials} dials, in "
            f"{meter.unit.label}, × {plain(meter.multiplier)} × {plain(meter.correction_factor)}",
            "Time and materials": _cost_lines(work.costs),
            "Notes": work.notes,
        },
    )


def costs(order: Order) -> Grid:
    items = list(order.costs.all())
    rows: list[tuple[object, ...]] = [
        (
            item.description,
            badge("Struck out") if item.struck_out else item.get_kind_display(),
            item.quantity,
            format_rate(item.unit_cost),
            format_html("<s>{}</s>", money(item.amount)) if item.struck_out else money(item.amount),
        )
        for item in items
    ]
    if rows:
        total = sum((item.amount for item in items if not item.struck_out), NO_MONEY)
        rows.append(("In all", "", "", "", format_html("<strong>{}</strong>", money(total))))
    return Grid("Time and materials", ("Item", "Kind", "Quantity>", "Each>", "Amount>"), rows)


def charges(order: Order) -> Grid:
    fees = order.utility.book.fees

    def row(charge: OrderCharge) -> tuple[object, ...]:
        if (posting := charge.posting) is None:
            name = fees[charge.code][-1].description if charge.code in fees else charge.code
            return name, charge.excused, "Not charged"
        if reversal := getattr(posting, "reversal", None):
            why = charge.excused or f"Reversed: {reversal.reason}"
            return (
                link(posting, posting.description),
                why,
                format_html("<s>{}</s>", money(posting.amount)),
            )
        return link(posting, posting.description), "", money(posting.amount)

    listed = order.charges.select_related("posting__reversal").order_by("pk")
    return Grid("Charges", ("Fee", "Note", "With tax>"), [row(charge) for charge in listed])


def photos(order: Order) -> Iterator[Section]:
    shown = [
        {
            "url": reverse("admin:orders_order_photo", args=[order.pk, photo.pk]),
            "photo": photo,
            "taken": local(photo.taken_at, order.utility),
        }
        for photo in order.photos.order_by("pk")
    ]
    if shown:
        yield Included("orders/sections/photos.html", {"photos": shown})


def go_aheads(given: QuerySet[GoAhead], utility: Utility) -> Grid:
    return Grid(
        "Go-aheads",
        ("Given", "Good until", "Asked for by", "Told on the day", "Revoked"),
        [
            (
                local(each.granted_at, utility),
                local(each.expires_at, utility),
                each.actor,
                each.get_told_display(),
                local(each.revoked_at, utility),
            )
            for each in given.order_by("pk")
        ],
    )


def reports(order: Order) -> Grid:
    return Grid(
        "Field reports",
        ("Report", "Crew", "Received", "Outcome"),
        [
            (
                link(report, f"Report {report.pk}"),
                report.crew.name,
                local(report.received_at, order.utility),
                report.resolution or badge("To settle", "bad"),
            )
            for report in order.reports.select_related("crew").order_by("pk")
        ],
    )


def history(order: Order) -> Grid:
    return Grid(
        "History",
        ("When", "Who", "What", "Status"),
        [
            (local(e.happened_at, order.utility), e.actor, e.summary, e.get_status_display())
            for e in order.events.order_by("-pk")
        ],
    )


def _cost_lines(items: Iterable[Cost]) -> str:
    return "\n".join(
        f"{cost.description}: {grouped(cost.quantity)} at "
        + ("the crew's rate" if cost.unit_cost is None else format_rate(cost.unit_cost))
        for cost in items
    )
