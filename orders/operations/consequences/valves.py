"""Work that stops or restores the flow of gas while the account stays as it is."""

from accounts.operations.meters import set_meter
from accounts.operations.premises import set_gas
from accounts.rules.premises import Gas
from common.refusals import Refusal
from orders.models import Shutoff
from orders.operations.consequences.visit import Visit
from orders.queries.premises import occupant_of, open_shutoffs, uncleared_hazards
from orders.rules.orders import Ground, Kind, Status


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
    cuts = visit.premises.orders.filter(kind=Kind.CUT_AND_PLUG, status=Status.COMPLETED)
    cut = cuts.order_by("done_at").last()
    order = visit.order
    wanted_by = order.application.customer if order.application else visit.account.customer
    is_theirs = cut and cut.account and cut.account.customer == wanted_by
    visit.record_reads()
    set_gas(visit.premises, Gas.OFF, visit.day)
    visit.assess("tie-in", free="" if is_theirs else "The line was not cut on their account.")


def shut_off(visit: Visit, ground: Ground) -> Shutoff:
    if visit.premises.gas == Gas.ON:
        set_gas(visit.premises, Gas.OFF, visit.day)
    return Shutoff.objects.create(
        order=visit.order,
        premises=visit.premises,
        account=occupant_of(visit.order),
        ground=ground.value,
        off_at=visit.work.done_at,
    )


def turn_on(visit: Visit) -> None:
    """The one place where gas is turned on."""
    premises, work = visit.premises, visit.work
    if premises.gas == Gas.CUT:
        raise Refusal("The line is cut and plugged. It needs a tie-in first.")
    require_leak_test(visit)
    if not premises.accounts.exclude(spans=None).exists() and not work.piping_inspected_by.strip():
        raise Refusal("A first service needs a piping inspection. Say who made it.")
    if later := open_shutoffs(premises).filter(off_at__gt=work.done_at).first():
        raise Refusal(f"The gas was shut off again after that, by {str(later.order).lower()}.")
    if work.hazard_cleared:
        _clear_hazards(visit)
    if uncleared_hazards(premises):
        raise Refusal("The gas was shut off for safety, and the hazard is not recorded as cleared.")
    open_shutoffs(premises).update(restored_at=work.done_at)
    set_gas(premises, Gas.ON, visit.day)


def require_leak_test(visit: Visit) -> None:
    if visit.work.leak_test_passed is None:
        raise Refusal("Gas is never turned on without a leak test. Record its result.")
    if not visit.work.leak_test_passed:
        raise Refusal("The leak test failed, so the gas must stay off.")


def charge_for_reconnection(visit: Visit) -> None:
    in_hours = visit.order.utility.calendar.is_business_hours(visit.work.done_at)
    after_hours = "reconnection-after-hours"
    has_two_fees = after_hours in visit.order.utility.book.fees
    visit.assess(after_hours if has_two_fees and not in_hours else "reconnection")


def _clear_hazards(visit: Visit) -> None:
    uncleared_hazards(visit.premises).update(
        cleared=f"By {visit.actor}, on order {visit.order.pk}."
    )
