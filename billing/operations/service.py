"""Starting and stopping service, with the reads that the tariff demands."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account, Customer, Meter
from accounts.operations.meters import NewMeter, remove_meter, set_meter
from accounts.operations.opening import NewAccount, open_account, unused_account_number
from accounts.operations.reads import NewRead
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, change_terms
from accounts.queries import last_company_read, live_reads, meters_in_place
from accounts.rules.reads import BY_THE_COMPANY, ReadType
from billing.operations import queue
from billing.operations.budget import leave_budget
from billing.operations.rebills import rebill_since
from billing.queries.demand import demand_to_hand_on
from billing.queries.estimates import estimate_read
from billing.rules.findings import Problem
from common.refusals import Refusal
from tariffs.book import CustomerClass
from tariffs.book.terms import metering_on

Reads = Mapping[str, Decimal]
"""Actual reads, by meter number."""


@transaction.atomic
def stop_service(
    account: Account,
    end_date: date,
    *,
    actor: str,
    today: date,
    reads: Reads | None = None,
    actual_requested: bool = False,
) -> Account:
    """The next run issues the final bill. Bills already issued for later days are corrected."""
    account = lock_account(account)
    if account.end_date:
        raise Refusal(f"Account {account.number} stopped on {account.end_date}.")
    if end_date < account.start_date:
        raise Refusal(f"Account {account.number} only started on {account.start_date}.")
    in_place = [each.meter for each in meters_in_place(account)]
    _check_meters(reads or {}, in_place)
    finals = []
    for meter in in_place:
        read = _known_read(meter, end_date, reads or {}, actual_requested)
        value = estimate_read(account, meter, end_date) if read is None else read.value
        finals.append(read or NewRead(meter, end_date, value, ReadType.ESTIMATED))
    for final in finals:
        remove_meter(account, final, actor=actor)
    account.end_date = end_date
    account.save(update_fields=["end_date"])
    record(account, f"Service stopped on {end_date}.", actor=actor)
    if account.budget_plans.filter(end_date=None).exists():
        leave_budget(account, actor=actor, today=today)
    reason = f"Service stopped on {end_date}."
    rebill_since(account, end_date - date.resolution, reason=reason, actor=actor, today=today)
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
) -> Account:
    """Opens an account for a premises' next occupant, on the last one's meters and schedules.

    One who `never_applied` is billed from the day they moved in, for all that the meter has
    turned since its last read before that day.
    """
    last = lock_account(last)
    if last.end_date is None or start_date < last.end_date:
        raise Refusal(f"Account {last.number} must stop before the next one starts.")
    if other := last.premises.accounts.filter(
        start_date__gte=last.end_date, pk__gt=last.pk
    ).first():
        raise Refusal(f"Account {other.number} already followed {last.number} at these premises.")
    installations = last.installations.filter(end_date=last.end_date).select_related("meter")
    _check_meters(reads or {}, [each.meter for each in installations])
    meters = [
        _opening(each.meter, start_date, reads or {}, actual_requested, never_applied)
        for each in installations
    ]
    first, *further = _terms_to_hand_on(last, similar_use)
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
    for terms in further:
        change_terms(account, terms, start_date=start_date, actor=actor)
    for meter in meters[1:]:
        set_meter(account, meter, day=start_date, actor=actor)
    if never_applied:
        record(account, "Billed from moving in, having used gas without applying.", actor=actor)
    inactive = last.exceptions.filter(problem=Problem.USE_WHILE_INACTIVE, date__gt=start_date)
    queue.close(inactive, today=today, resolution=f"Billed to account {account.number}.")
    return account


def _check_meters(reads: Reads, meters: list[Meter]) -> None:
    if unknown := reads.keys() - {meter.number for meter in meters}:
        raise Refusal(f"Meter {min(unknown)} is not at these premises.")


def _known_read(meter: Meter, day: date, reads: Reads, actual_requested: bool) -> NewRead | None:
    """The day's read. None if there is none, and the tariff lets service change on an estimate."""
    if meter.number in reads:
        return NewRead(meter, day, reads[meter.number])
    stored = live_reads(meter).filter(date=day).first()
    if not (stored and stored.type in BY_THE_COMPANY):
        _require_no_actual_read(meter, day, actual_requested)
    return NewRead(meter, day, stored.value, ReadType(stored.type)) if stored else None


def _require_no_actual_read(meter: Meter, day: date, actual_requested: bool) -> None:
    if actual_requested:
        raise Refusal(f"The customer asked for an actual read of meter {meter}. Enter it.")
    terms = metering_on(meter.utility.book.metering, day)
    last = last_company_read(meter, by=day)
    if terms.actual_read_days and (last is None or (day - last.date).days > terms.actual_read_days):
        raise Refusal(
            f"Meter {meter} has not been read in the {terms.actual_read_days} days before {day}, "
            f"so {terms.source} requires an actual read."
        )


def _opening(
    meter: Meter, day: date, reads: Reads, actual_requested: bool, never_applied: bool
) -> NewMeter:
    if never_applied and meter.number not in reads:
        read = None
    else:
        read = _known_read(meter, day, reads, actual_requested)
    if read:
        return NewMeter.like(meter, read.value, read.type)
    # Nobody was drawing gas, so the register is taken to stand where it last did.
    latest = live_reads(meter).filter(date__lte=day).latest("date")
    return NewMeter.like(meter, latest.value, ReadType.ESTIMATED)


def _terms_to_hand_on(last: Account, similar_use: bool) -> list[Terms]:
    """Negotiated rates were the last customer's own, and so is a demand that will not recur."""
    spans = last.spans.filter(end_date=None).order_by("service")
    if not spans:
        raise Refusal(f"Account {last.number} took no gas.")
    handed_on = []
    for span in spans:
        inputs = dict(span.inputs)
        if rule := last.utility.book.nearest_schedule(span.schedule, span.start_date).demand:
            for name in (rule.input, rule.base_use_input, rule.heat_factor_input):
                inputs.pop(name, None)
            inputs |= demand_to_hand_on(last, span) if similar_use else {}
        handed_on.append(replace(Terms.of(span), inputs=inputs, negotiated={}))
    return handed_on
