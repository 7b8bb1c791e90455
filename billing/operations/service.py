"""Starting and stopping service, with the reads that the tariff demands."""

from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account, Customer, Read
from accounts.operations.meters import NewMeter, remove_meter, set_meter
from accounts.operations.opening import NewAccount, open_account, unused_account_number
from accounts.operations.passing_over import act_in_turn
from accounts.operations.reads import NewRead
from accounts.operations.records import lock_account, lock_accounts, record
from accounts.operations.schedules import Terms, change_terms
from accounts.queries import live_reads, meters_in_place, meters_on_site
from accounts.rules.reads import BY_THE_COMPANY, ReadType, advance
from billing.models import Bill
from billing.operations import queue
from billing.operations.budget import leave_budget
from billing.operations.charges import usual_due_date
from billing.operations.corrections import Why, correct_read
from billing.operations.deposit_returns import SERVICE_ENDED, return_deposits
from billing.operations.handover import (
    Reads,
    check_meters,
    known_read,
    opening_read,
    terms_to_hand_on,
)
from billing.operations.rebills import first_day_affected, rebill_since
from billing.queries.balances import has_had_last_bill, live_bills
from billing.queries.estimates import estimate_read
from billing.queries.offers import open_budget
from billing.rules.findings import HOLDS_THE_BILL, Finding, Held, Problem
from common.refusals import Refusal, refuse_future
from tariffs.book import CustomerClass
from tariffs.models import Utility


@transaction.atomic
def stop_service(
    account: Account,
    end_date: date,
    *,
    actor: str,
    today: date,
    reads: Reads | None = None,
    actual_requested: bool = False,
    may_estimate: bool = False,
) -> Account:
    """The next run issues the final bill. Bills already issued for later days are corrected.

    `may_estimate` is for a day on which nobody could read the meter, as when access was denied.
    """
    account = lock_account(account)
    refuse_future(today, end_date)
    if account.end_date:
        raise Refusal(f"Account {account.number} stopped on {account.end_date}.")
    if end_date < account.start_date:
        raise Refusal(f"Account {account.number} only started on {account.start_date}.")
    in_place = [each.meter for each in meters_in_place(account)]
    check_meters(reads or {}, in_place)
    finals = []
    for meter in in_place:
        is_unread = may_estimate and not live_reads(meter).filter(date=end_date).exists()
        read = None if is_unread else known_read(meter, end_date, reads or {}, actual_requested)
        value = estimate_read(account, meter, end_date) if read is None else read.value
        finals.append(read or NewRead(meter, end_date, value, ReadType.ESTIMATED))
    for final in finals:
        remove_meter(account, final, actor=actor, stays_in_place=True)
    account.end_date = end_date
    account.save(update_fields=["end_date"])
    record(account, f"Service stopped on {end_date}.", actor=actor)
    if open_budget(account):
        leave_budget(account, actor=actor, today=today)
    return_deposits(account, reason=SERVICE_ENDED, actor=actor, today=today)
    _close_billing(account, end_date, actor=actor, today=today)
    return account


@transaction.atomic
def start_service_after(
    last: Account,
    customer: Customer,
    start_date: date,
    *,
    actor: str,
    today: date,
    reads: Reads | None = None,
    actual_requested: bool = False,
    similar_use: bool = True,
    customer_class: CustomerClass | None = None,
    never_applied: bool = False,
    new_meter: NewMeter | None = None,
    terms: Terms | None = None,
    may_estimate: bool = False,
) -> Account:
    """Opens an account for a premises' next occupant, on the last one's meters and schedules.

    One who `never_applied` is billed from the day they moved in, for all that the meter has
    turned since its last read before that day. `terms` replace the last occupant's for that
    service. `may_estimate` is for a day on which nobody could read the meter.
    """
    last = lock_account(last)
    refuse_future(today, start_date)
    if last.end_date is None or start_date < last.end_date:
        raise Refusal(f"Account {last.number} must stop before the next one starts.")
    if other := last.premises.accounts.filter(
        start_date__gte=last.end_date, pk__gt=last.pk
    ).first():
        raise Refusal(f"Account {other.number} already followed {last.number} at these premises.")
    left = meters_on_site(last)
    check_meters(reads or {}, left)
    unseen = never_applied or may_estimate
    meters = [
        opening_read(meter, start_date, reads or {}, actual_requested, unseen) for meter in left
    ]
    why = Why(reason="The next occupant's opening read.", actor=actor, today=today)
    for meter, opening in zip(left, meters, strict=True):
        _true_up_final_read(live_reads(meter).get(date=last.end_date), opening, start_date, why)
    meters += [new_meter] if new_meter else []
    by_service = terms_to_hand_on(last, similar_use)
    if terms:
        by_service[last.utility.book.nearest_schedule(terms.schedule, start_date).service] = terms
    first, *further = by_service.values()
    account = open_account(
        NewAccount(
            number=unused_account_number(),
            utility=last.utility,
            customer=customer,
            premises=last.premises,
            customer_class=customer_class or CustomerClass(last.customer_class),
            start_date=start_date,
            terms=first,
            meter=meters[0] if meters else None,
            unmetered_usage=last.unmetered_usage,
            cycle=last.cycle.code if last.cycle else "",
            predecessor=last if similar_use else None,
        ),
        actor=actor,
    )
    for each in further:
        change_terms(account, each, start_date=start_date, actor=actor)
    for opening in meters[1:]:
        set_meter(account, opening, day=start_date, actor=actor)
    if never_applied:
        record(account, "Billed from moving in, having used gas without applying.", actor=actor)
    inactive = last.exceptions.filter(problem=Problem.USE_WHILE_INACTIVE, date__gt=start_date)
    queue.close(inactive, today=today, resolution=f"Billed to account {account.number}.")
    return account


def true_up_final_bills(utility: Utility, today: date, actor: str) -> int:
    """A daily step. No run comes back to a closed account whose real last read arrives late."""
    estimates = Read.objects.filter(
        meter__installations__account=OuterRef("account"),
        date=OuterRef("end_date"),
        type=ReadType.ESTIMATED,
        void=False,
    )
    bills = Bill.objects.filter(
        account__utility=utility, status=Bill.Status.ISSUED, final=True, estimated=True
    )

    def correct(bill: Bill) -> int:
        try:
            return _rebill_handover(bill, today=today, actor=actor)
        except Held as held:
            queue.raise_flags([(bill.account_id, held.finding)], today=today)
        except Refusal as refusal:
            finding = Finding(Problem.CANNOT_PRICE, bill.end_date, " ".join(refusal.reasons))
            queue.raise_flags([(bill.account_id, finding)], today=today)
        return 0

    return act_in_turn(bills.filter(~Exists(estimates), date__lte=today), correct)


@transaction.atomic
def _rebill_handover(final: Bill, *, today: date, actor: str) -> int:
    """The read closes one account, and may open the next."""
    day, reason = final.end_date, "The actual read came in after the final bill."
    waiting = final.account.exceptions.filter(problem__in=HOLDS_THE_BILL, date=day)
    queue.close(waiting, today=today, resolution="The final bill was corrected.")
    sharing = Account.objects.filter(
        Q(pk=final.account_id) | Q(premises=final.account.premises_id, start_date=day)
    )
    return sum(
        rebill_since(
            account, first_day_affected(account, day), reason=reason, actor=actor, today=today
        ).cancelled
        for account in lock_accounts(list(sharing))
    )


def _close_billing(account: Account, end_date: date, *, actor: str, today: date) -> None:
    """A bill that already ends on the last day is issued again, as the final one."""
    ending = live_bills(account).filter(end_date=end_date).first()
    rebill_since(
        account,
        first_day_affected(account, end_date),
        reason=f"Service stopped on {end_date}.",
        actor=actor,
        today=today,
        always=ending.pk if ending else None,
    )
    unasked = account.postings.filter(due_date=None, open_amount__gt=0)
    if has_had_last_bill(account) and unasked.exists():
        unasked.update(due_date=usual_due_date(account, today))


def _true_up_final_read(final: Read, opening: NewMeter, day: date, why: Why) -> None:
    """The company's read replaces a lesser one of the same day, and caps an earlier one."""
    if final.type in BY_THE_COMPANY or opening.read_type not in BY_THE_COMPANY:
        return
    if day == final.date:
        correct_read(final, opening.start_read, why, type=opening.read_type)
    elif 2 * advance(final.value, opening.start_read, opening.dials) > 10**opening.dials:
        correct_read(final, opening.start_read, why, type=ReadType.ESTIMATED)
