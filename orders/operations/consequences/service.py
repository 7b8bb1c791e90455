"""Work that opens or closes an account."""

from accounts.models import Account, Customer
from accounts.operations.opening import NewAccount, open_account, unused_account_number
from accounts.operations.premises import set_gas, set_owner
from accounts.operations.schedules import Terms, change_terms
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from billing.operations.service import start_service_after, stop_service
from common.refusals import Refusal
from orders.models import Application
from orders.operations.consequences import valves
from orders.operations.consequences.visit import Visit
from orders.operations.dispatch import cancel_order
from orders.queries.stops import last_day_of_liability
from orders.rules.orders import OPEN, SHUTS_OFF, Kind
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
    visit.record_reads()
    customer = application.customer or Customer(
        name=application.name,
        email=application.email,
        phone=application.phone,
        mailing_address=application.mailing_address,
    )
    opened = _follow(visit, last, customer) if last else _open_first(visit, customer)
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
    if visit.account.end_date is None:
        _close(visit, visit.account)
    if visit.premises.gas == Gas.ON:
        set_gas(visit.premises, Gas.OFF, visit.day)
    application = getattr(visit.account, "application", None)
    if application and application.temporary and visit.has_costs:
        visit.assess("temporary-service")


def _close(visit: Visit, account: Account) -> None:
    """A customer does not pay for the days by which the company came late."""
    end_date = min(visit.day, last_day_of_liability(account) or visit.day)
    stop_service(
        account, end_date, may_estimate=end_date < visit.day, actor=visit.actor, today=visit.today
    )


def _follow(visit: Visit, last: Account, customer: Customer) -> Account:
    application = visit.order.application
    assert application
    if last.end_date is None:
        _close(visit, last)
    needs_meter = not visit.meters and last.unmetered_usage is None
    account = start_service_after(
        last,
        customer,
        visit.day,
        customer_class=CustomerClass(application.customer_class),
        new_meter=visit.require_new_meter() if needs_meter else visit.new_meter,
        actor=visit.actor,
        today=visit.today,
    )
    if application.schedule:
        terms = Terms(schedule=application.schedule, inputs=application.inputs)
        change_terms(account, terms, start_date=visit.day, actor=visit.actor)
    for other in last.orders.filter(status__in=OPEN, kind__in=[*SHUTS_OFF, Kind.RECONNECT]):
        if not other.is_for_safety:
            reason = f"Account {account.number} has taken the service over."
            cancel_order(other, reason=reason, actor=visit.actor, now=visit.now)
    return account


def _open_first(visit: Visit, customer: Customer) -> Account:
    application = visit.order.application
    assert application
    if not application.schedule:
        raise Refusal("The application names no schedule.")
    new = NewAccount(
        number=unused_account_number(),
        utility=visit.order.utility,
        customer=customer,
        premises=visit.premises,
        customer_class=CustomerClass(application.customer_class),
        start_date=visit.day,
        terms=Terms(schedule=application.schedule, inputs=application.inputs),
        meter=visit.require_new_meter(),
        cycle=application.cycle.code if application.cycle else "",
    )
    return open_account(new, actor=visit.actor)
