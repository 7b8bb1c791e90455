"""Work on meters."""

from datetime import date
from decimal import Decimal

from accounts.models import Meter
from accounts.operations.meters import remove_meter, set_meter
from accounts.operations.reads import NewRead
from accounts.rules.premises import Gas
from accounts.rules.reads import ReadType
from billing.operations.corrections import correct_registration, exchange_meter
from billing.operations.notices import send_notice
from billing.operations.rebills import Rebilled
from common.numbers import ZERO
from common.periods import add_months
from common.refusals import Refusal
from orders.documents.service import meter_test_result
from orders.models import MeterTest, Order
from orders.operations.consequences.valves import require_leak_test
from orders.operations.consequences.visit import Visit
from orders.operations.raising import open_order
from orders.rules.orders import OPEN, Kind, Priority
from tariffs.book.service import service_on
from tariffs.book.terms import metering_on


def read(visit: Visit) -> None:
    """A special read does not close a period, so the month bears one customer charge."""
    visit.require_reads()
    visit.record_reads()


def set_another(visit: Visit) -> None:
    if visit.premises.gas == Gas.ON:
        require_leak_test(visit)
    visit.record_reads()
    set_meter(visit.account, visit.require_new_meter(), day=visit.day, actor=visit.actor)


def exchange(visit: Visit) -> None:
    meter = _meter(visit)
    _replace(visit)
    failed = meter.tests.filter(account=visit.account).order_by("date", "pk").last()
    if failed and not failed.accurate:
        _correct(visit, failed.error_percent, since=failed.date)


def remove(visit: Visit) -> None:
    account, meter = visit.account, _meter(visit)
    if account.end_date:
        account.installations.filter(meter=meter, end_date=account.end_date).update(removed=True)
    else:
        remove_meter(account, _last_read(visit), actor=visit.actor, reason=str(visit.order))


def judge_accuracy(visit: Visit) -> None:
    account, order, percent = visit.account, visit.order, visit.work.error_percent
    meter = _meter(visit)
    if percent is None:
        raise Refusal("Give the test's result: how many percent fast, or minus for slow.")
    metering = metering_on(order.utility.book.metering, visit.day)
    tolerance = metering.tolerance_percent or ZERO
    accurate = abs(percent) <= tolerance
    since = _error_began(visit)
    if visit.new_meter:
        _replace(visit)
    rebilled = Rebilled() if accurate else _correct(visit, percent, since=since)
    if not accurate and not visit.new_meter:
        _order_replacement(visit)
    visit.assess("meter-test", free=_why_free(visit, accurate))
    test = MeterTest.objects.create(
        order=order,
        account=account,
        meter=meter,
        date=visit.day,
        error_percent=percent,
        accurate=accurate,
    )
    letter = meter_test_result(test, tolerance, rebilled.difference)
    send_notice(account, "meter-test", *letter, today=visit.today)


def _meter(visit: Visit) -> Meter:
    """The order's meter, once its read is on record."""
    meter = visit.order.meter
    if meter is None or meter.number not in visit.meters:
        raise Refusal(f"Meter {meter} is no longer at account {visit.account.number}.")
    visit.require_reads()
    visit.record_reads()
    return meter


def _last_read(visit: Visit) -> NewRead:
    meter = visit.order.meter
    assert meter
    return NewRead(meter, visit.day, visit.work.reads[meter.number], ReadType.CHECK)


def _replace(visit: Visit) -> None:
    exchange_meter(visit.account, _last_read(visit), visit.require_new_meter(), visit.why)


def _correct(visit: Visit, percent: Decimal, *, since: date) -> Rebilled:
    meter = visit.order.meter
    assert meter
    if since >= visit.day:
        return Rebilled()
    return correct_registration(meter, visit.why, percent=percent, since=since, until=visit.day)


def _error_began(visit: Visit) -> date:
    """As the tester found, or else the last day on which anything was known of the meter."""
    meter = visit.order.meter
    assert meter
    if (given := visit.work.error_since) and given > visit.day:
        raise Refusal(f"The error cannot have begun after the test, on {given}.")
    known = [
        visit.account.installations.filter(meter=meter).latest("start_date").start_date,
        *meter.tests.values_list("date", flat=True),
        *meter.errors.values_list("end_date", flat=True),
    ]
    return given or max(known)


def _order_replacement(visit: Visit) -> None:
    wanted = {"kind": Kind.METER_EXCHANGE.value, "meter": visit.order.meter}
    if not visit.account.orders.filter(status__in=OPEN, **wanted).exists():
        order = Order(
            utility=visit.order.utility,
            account=visit.account,
            priority=Priority.URGENT.value,
            instructions=f"The meter failed its test, on order {visit.order.pk}.",
            **wanted,
        )
        open_order(order, actor=visit.actor, now=visit.now)


def _why_free(visit: Visit, accurate: bool) -> str:
    if not accurate:
        return "The meter was out of tolerance."
    if not visit.order.customer_asked:
        return "The customer did not ask for the test."
    terms = service_on(visit.order.utility.book.service, visit.day)
    earlier = visit.account.meter_tests.filter(
        accurate=True,
        order__customer_asked=True,
        date__gt=add_months(visit.day, -terms.meter_test_months),
    )
    is_free = earlier.count() < terms.free_meter_tests
    return f"The first accurate test in {terms.meter_test_months} months is free." * is_free
