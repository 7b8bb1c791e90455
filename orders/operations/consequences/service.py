"""Work that opens or closes an account."""

from django.db.models import Q

from accounts.models import Account, Customer
from accounts.operations.details import change_details
from accounts.operations.opening import NewAccount, open_account, unused_account_number
from accounts.operations.premises import set_owner
from accounts.operations.schedules import Terms
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from billing.operations.service import start_service_after, stop_service
from common.refusals import Refusal
from orders.models import Application
from orders.operations.consequences import valves
from orders.operations.consequences.visit import Visit
from orders.operations.dispatch import cancel_order
from orders.operations.records import note
from orders.queries.premises import reasons_against_work
from orders.queries.stops import last_day_of_liability
from orders.rules.orders import OPEN, Ground, Kind
from orders.signals import service_turned_on
from tariffs.book import CustomerClass


def start(visit: Visit) -> None:
    order, premises = visit.order, visit.premises
    application = order.application
    assert application
    last, was_off = latest_account(premises), premises.gas != Gas.ON
    if was_off or order.kind == Kind.TURN_ON:
        visit.require_reads()
        valves.turn_on(visit)
    elif visit.new_meter or visit.work.leak_test_passed is not None:
        valves.require_leak_test(visit)
    visit.record_reads()
    customer = application.customer or Customer(
        name=application.name,
        email=application.email,
        phone=application.phone,
        mailing_address=application.mailing_address,
    )
    opened = _follow(visit, last, customer, was_off) if last else _open_first(visit, customer)
    _take_details(opened, application, visit.actor)
    order.account = application.account = opened
    application.customer, application.status = opened.customer, Application.Status.STARTED
    application.save()
    if application.is_owner and premises.owner_id != opened.customer_id:
        sold = premises.owner_id is not None
        set_owner(opened, opened.customer, sold=sold, actor=visit.actor, today=visit.today)
    if application.temporary:
        visit.assess("temporary-service")
    if was_off and last and last.customer_id == opened.customer_id:
        valves.charge_for_reconnection(visit)
    service_turned_on.send(Account, account=opened, today=visit.today, actor=visit.actor)


def stop(visit: Visit) -> None:
    visit.require_reads()
    visit.record_reads()
    valves.turn_off(visit)
    if visit.account.end_date is None:
        _close(visit, visit.account)
    needless = Q(kind=Kind.RECONNECT) | Q(ground=Ground.REQUEST)
    for other in visit.account.orders.filter(needless, status__in=OPEN):
        cancel_order(other, reason="The service has stopped.", actor=visit.actor, now=visit.now)
    application = getattr(visit.account, "application", None)
    if application and application.temporary and visit.has_costs:
        visit.assess("temporary-service")


def _close(visit: Visit, account: Account) -> Account:
    """A customer does not pay for the days by which the company came late."""
    end_date = min(visit.day, last_day_of_liability(account) or visit.day)
    return stop_service(
        account, end_date, may_estimate=end_date < visit.day, actor=visit.actor, today=visit.today
    )


def _follow(visit: Visit, last: Account, customer: Customer, was_off: bool) -> Account:
    application = visit.order.application
    assert application
    last = last if last.end_date else _close(visit, last)
    assert last.end_date
    if last.end_date < visit.day:
        visit.require_reads()
    # If the crew came late, one who had asked for the gas and had it takes over without a gap.
    had_gas = not was_off and application.wanted_date <= last.end_date
    start_date = min(last.end_date, visit.day) if had_gas else visit.day
    needs_meter = not visit.meters and last.unmetered_usage is None
    account = start_service_after(
        last,
        customer,
        start_date,
        customer_class=CustomerClass(application.customer_class),
        similar_use=application.customer_class == last.customer_class,
        new_meter=visit.require_new_meter() if needs_meter else visit.new_meter,
        terms=_terms(application),
        may_estimate=start_date < visit.day,
        actor=visit.actor,
        today=visit.today,
    )
    _settle_other_orders(visit, last, account)
    return account


def _settle_other_orders(visit: Visit, last: Account, account: Account) -> None:
    """A meter must be exchanged whoever lives there. Work that cannot now be done is cancelled."""
    reason = f"Account {account.number} has taken the service over."
    others = last.orders.filter(status__in=OPEN).exclude(pk=visit.order.pk)
    for other in others.order_by("-pk"):
        if other.kind == Kind.METER_EXCHANGE:
            other.account, other.customer_asked = account, False
            other.contact_name, other.contact_phone = account.customer.name, account.customer.phone
            note(other, reason, actor=visit.actor, at=visit.now)
        elif not other.is_for_safety and reasons_against_work(other.kind, last):
            cancel_order(other, reason=reason, actor=visit.actor, now=visit.now)


def _take_details(account: Account, application: Application, actor: str) -> None:
    """A known customer keeps the e-mail address and phone number that they had."""
    details = {
        "cycle": application.cycle,
        "mailing_address": application.mailing_address,
        "email": account.customer.email or application.email,
        "phone": account.customer.phone or application.phone,
    }
    change_details(account, {name: each for name, each in details.items() if each}, actor=actor)
    account.refresh_from_db()


def _terms(application: Application) -> Terms | None:
    schedule = application.schedule
    return Terms(schedule=schedule, inputs=application.inputs) if schedule else None


def _open_first(visit: Visit, customer: Customer) -> Account:
    application = visit.order.application
    assert application
    if (terms := _terms(application)) is None:
        raise Refusal("The application names no schedule.")
    new = NewAccount(
        number=unused_account_number(),
        utility=visit.order.utility,
        customer=customer,
        premises=visit.premises,
        customer_class=CustomerClass(application.customer_class),
        start_date=visit.day,
        terms=terms,
        meter=visit.require_new_meter(),
    )
    return open_account(new, actor=visit.actor)
