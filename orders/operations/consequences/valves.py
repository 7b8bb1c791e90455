"""Work that stops or restores the flow of gas while the account stays as it is."""

from django.db.models import Q, QuerySet

from accounts.operations.meters import set_meter
from accounts.operations.premises import set_gas
from accounts.rules.premises import Gas
from billing.operations.charges import has_fee
from common.refusals import Refusal
from orders.models import Order, Shutoff
from orders.operations.consequences.visit import Visit
from orders.queries.applications import next_arrival
from orders.queries.arrears import ledger_mark
from orders.queries.guard import open_case
from orders.queries.premises import cut_for_misuse, occupant_of, open_shutoffs, uncleared_hazards
from orders.rules.orders import SHUTS_OFF, Ground


def disconnect(visit: Visit) -> None:
    visit.record_reads()
    shut_off(visit, Ground(visit.order.ground))


def reconnect(visit: Visit) -> None:
    if visit.premises.gas == Gas.ON:
        raise Refusal("The gas is on record as on already.")
    visit.require_reads()
    visit.record_reads()
    turn_on(visit)
    if visit.new_meter or (not visit.meters and visit.account.unmetered_usage is None):
        set_meter(visit.account, visit.require_new_meter(), day=visit.day, actor=visit.actor)
    charge_for_reconnection(visit)


def make_safe(visit: Visit) -> None:
    visit.record_reads()
    if visit.order.premises is None:
        return
    if visit.work.hazard_cleared:
        _clear_hazards(visit)
    if visit.work.shut_off:
        shut_off(visit, Ground.SAFETY)


def investigate_tampering(visit: Visit) -> None:
    work = visit.work
    if work.proof and not work.notes.strip():
        raise Refusal("Describe the proof in the notes.")
    visit.record_reads()
    if work.shut_off:
        shut_off(visit, Ground.TAMPERING)
    visit.assess("tampering-investigation", free="" if work.proof else "No proof was recorded.")


def cut_and_plug(visit: Visit) -> None:
    visit.record_reads()
    set_gas(visit.premises, Gas.CUT, visit.day)


def tie_in(visit: Visit) -> None:
    """The line is whole again, and waits for a reconnection or a turn-on."""
    misused, arrival = cut_for_misuse(visit.premises), next_arrival(visit.premises)
    application = arrival.application if arrival else None
    wanted_by = application.customer if application else visit.account.customer
    visit.record_reads()
    set_gas(visit.premises, Gas.OFF, visit.day)
    if misused is None:
        visit.assess("tie-in", free="No repeated tampering or denial of access is on record.")
    elif misused.customer != wanted_by:
        visit.assess("tie-in", free="The line was not cut on their account.")
    else:
        visit.assess("tie-in")


def construct(visit: Visit) -> None:
    """An applicant's new line takes the place of one that was cut."""
    visit.record_reads()
    if visit.order.application and visit.premises.gas == Gas.CUT:
        set_gas(visit.premises, Gas.OFF, visit.day)


def turn_off(visit: Visit) -> None:
    if later := _done_since(visit).filter(stored_work__leak_test_passed=True).first():
        raise Refusal(f"The gas was turned on after that, by {str(later).lower()}.")
    if visit.premises.gas == Gas.ON:
        set_gas(visit.premises, Gas.OFF, visit.day)


def shut_off(visit: Visit, ground: Ground, *, wrongful: bool = False) -> Shutoff:
    turn_off(visit)
    account = occupant_of(visit.order)
    return Shutoff.objects.create(
        order=visit.order,
        premises=visit.premises,
        account=account,
        customer_class=account.customer_class if account else "",
        case=open_case(account, ground) if account and not wrongful else None,
        wrongful=wrongful,
        ledger_mark=ledger_mark(account) if account else 0,
        ground=ground.value,
        off_at=visit.work.done_at,
    )


def turn_on(visit: Visit) -> None:
    """The one place where gas is turned on."""
    premises, work = visit.premises, visit.work
    if premises.gas == Gas.CUT:
        raise Refusal("The line is cut and plugged. It needs a tie-in first.")
    require_leak_test(visit)
    served = premises.accounts.exclude(spans=None).exclude(application__temporary=True)
    if not served.exists() and not work.piping_inspected_by.strip():
        raise Refusal("A first service needs a piping inspection. Say who made it.")
    if later := _done_since(visit).filter(Q(kind__in=SHUTS_OFF) | ~Q(shutoffs=None)).first():
        raise Refusal(f"The gas was shut off again after that, by {str(later).lower()}.")
    if work.hazard_cleared:
        _clear_hazards(visit)
    if uncleared_hazards(premises):
        raise Refusal("The gas was shut off for safety, and the hazard is not recorded as cleared.")
    open_shutoffs(premises).update(restored_at=work.done_at)
    if premises.gas == Gas.OFF and premises.gas_since and premises.gas_since < visit.day:
        premises.outages.create(start_date=premises.gas_since, end_date=visit.day)
    set_gas(premises, Gas.ON, visit.day)


def require_leak_test(visit: Visit) -> None:
    if visit.work.leak_test_passed is None:
        raise Refusal("Gas is never turned on without a leak test. Record its result.")
    if not visit.work.leak_test_passed:
        raise Refusal("The leak test failed, so the gas must stay off.")


def charge_for_reconnection(visit: Visit) -> None:
    in_hours = visit.order.utility.calendar.is_business_hours(visit.work.done_at)
    after_hours = "reconnection-after-hours"
    has_two_fees = has_fee(visit.account, after_hours, visit.today)
    visit.assess(after_hours if has_two_fees and not in_hours else "reconnection")


def _done_since(visit: Visit) -> QuerySet[Order]:
    """Reports can arrive out of order, and an old one must not undo newer work."""
    return visit.premises.orders.filter(done_at__gt=visit.work.done_at)


def _clear_hazards(visit: Visit) -> None:
    uncleared_hazards(visit.premises).update(
        cleared=f"By {visit.actor}, on order {visit.order.pk}."
    )
