"""Work on meters."""

from datetime import date
from decimal import Decimal

from accounts.models import Account, Meter
from accounts.operations.alerts import raise_alert
from accounts.operations.meters import remove_meter, set_meter
from accounts.operations.reads import NewRead
from accounts.rules.premises import Gas
from accounts.rules.reads import ReadType
from billing.operations.corrections import correct_registration, exchange_meter
from billing.operations.notices import send_notice
from billing.queries.balances import live_bills
from common.money import NO_MONEY
from common.numbers import ZERO
from common.refusals import Refusal
from orders.documents.service import meter_test_result
from orders.models import MeterTest, Order
from orders.operations.consequences.valves import require_leak_test
from orders.operations.consequences.visit import Visit
from orders.operations.raising import open_order
from orders.queries.requests import has_a_free_test
from orders.rules.orders import OPEN, Kind, Priority
from tariffs.book.service import service_on
from tariffs.book.terms import metering_on

_STOPPED, _FASTEST = -100, 1000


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
    _read_meter(visit)
    _replace(visit)
    _correct_since_failure(visit)


def remove(visit: Visit) -> None:
    account, meter = visit.account, _read_meter(visit)
    if account.end_date:
        account.installations.filter(meter=meter, end_date=account.end_date).update(removed=True)
    else:
        remove_meter(account, _last_read(visit), actor=visit.actor, reason=str(visit.order))
    _correct_since_failure(visit)


def judge_accuracy(visit: Visit) -> None:
    account, order, percent = visit.account, visit.order, visit.work.error_percent
    meter = _read_meter(visit)
    if percent is None:
        raise Refusal("Give the test's result: how many percent fast, or minus for slow.")
    if not _STOPPED <= percent <= _FASTEST:
        raise Refusal(f"A meter's error is from {_STOPPED}%, if it has stopped, to {_FASTEST}%.")
    metering = metering_on(order.utility.book.metering, visit.day)
    tolerance = metering.tolerance_percent or ZERO
    accurate = abs(percent) <= tolerance
    since = _error_began(visit)
    if visit.new_meter:
        _replace(visit)
    difference = NO_MONEY if accurate else _correct(visit, percent, since=since)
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
    letter = meter_test_result(test, tolerance, difference)
    send_notice(account, "meter-test", *letter, today=visit.today)


def _read_meter(visit: Visit) -> Meter:
    """The order's meter, once its read is on record."""
    assert visit.order.meter
    visit.require_reads()
    visit.record_reads()
    return visit.order.meter


def _last_read(visit: Visit) -> NewRead:
    meter = visit.order.meter
    assert meter
    return NewRead(meter, visit.day, visit.work.reads[meter.number], ReadType.CHECK)


def _replace(visit: Visit) -> None:
    if visit.occupant.end_date:
        raise Refusal("No account is in service here, so a new meter must wait for the next.")
    exchange_meter(visit.occupant, _last_read(visit), visit.require_new_meter(), visit.why)


def _correct_since_failure(visit: Visit) -> None:
    """A failed meter goes on running wrong until it is taken out."""
    tests = MeterTest.objects.filter(meter=visit.order.meter, order__premises=visit.premises)
    test = tests.order_by("date", "pk").last()
    if test and not test.accurate:
        _correct(visit, test.error_percent, since=test.date)


def _correct(visit: Visit, percent: Decimal, *, since: date) -> Decimal:
    """Gives the change in this account's own bills. Other occupants' may change too."""
    order, account, meter = visit.order, visit.account, visit.order.meter
    assert meter
    if since >= visit.day:
        return NO_MONEY
    if percent == _STOPPED:
        text = f"Meter {meter} did not register from {since} to {visit.day}. Correct its reads."
        topic, key = "A meter had stopped", f"stopped-meter:{order.pk}"
        raise_alert(
            order.utility, topic, text, key=key, now=visit.now, account=account, about=order
        )
        return NO_MONEY
    before = _billed(account)
    correct_registration(meter, visit.why, percent=percent, since=since, until=visit.day)
    return _billed(account) - before


def _billed(account: Account) -> Decimal:
    return sum(live_bills(account).values_list("total", flat=True), NO_MONEY)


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
    if not visit.premises.orders.filter(status__in=OPEN, **wanted).exists():
        order = Order(
            utility=visit.order.utility,
            account=visit.occupant,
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
    is_free = has_a_free_test(visit.account, visit.day)
    return f"The first accurate test in {terms.meter_test_months} months is free." * is_free
