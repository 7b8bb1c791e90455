"""Making an agreement, and changing its particulars."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms
from accounts.queries import in_force_on
from common.numbers import ZERO, grouped
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import Supplier, TransportAgreement
from supply.operations.transportation.records import lock_agreement, revise_spans, with_input
from supply.queries.transportation.agreements import not_cancelled, use_of
from supply.rules.transportation.agreements import (
    TERM_LIMITS,
    Assurances,
    Service,
    reasons_not_eligible,
)
from supply.rules.transportation.settlements import terms_on, unit_of

_COMPARED = ("term_start", "opening", "term_months", "renewal_months", "notice_days")


class Particulars(NamedTuple):
    service: Service
    delivery_point: str
    capacity: Decimal | None = None
    supplier: Supplier | None = None


@dataclass(frozen=True, kw_only=True)
class Application:
    account: Account
    start_date: date
    particulars: Particulars
    assurances: Assurances
    same_location: Sequence[Account] = ()
    """The customer's other accounts on the same contiguous property."""
    expected_use: Decimal | None = None
    monthly_balancing: bool = False
    term_months: int | None = None
    renewal_months: int | None = None
    notice_days: int | None = None
    """These three are the book's, unless otherwise agreed."""
    term_start: date | None = None
    opening: Decimal = ZERO
    """These two are for an agreement that an earlier system served until `start_date`."""


@transaction.atomic
def make_agreement(
    new: Application, *, is_loaded: bool = False, actor: str, today: date
) -> TransportAgreement:
    """Puts the account on the transportation schedule from the first day.

    One that `is_loaded` for an account on that schedule qualified long ago, and is not judged.
    """
    account = lock_account(new.account)
    terms = terms_on(account.utility.book, new.start_date)
    unit = unit_of(account.utility.book, terms)
    location = list(dict.fromkeys([account, *new.same_location]))
    uses = [use_of(each, unit) for each in location]
    service = account.utility.book.nearest_schedule(terms.schedule, new.start_date).service
    span = account.spans.filter(in_force_on(new.start_date), service=service).first()
    is_in_force = is_loaded and span is not None and span.schedule == terms.schedule
    ineligible = reasons_not_eligible(terms, unit, uses, new.expected_use, new.assurances)
    refuse_if_any(
        [
            *_reasons_against_account(account, new.start_date),
            *_reasons_against_term(new),
            *_reasons_against_location(account, location[1:]),
            *(() if is_in_force else ineligible),
            *_reasons_against_particulars(account, new.particulars),
        ]
    )
    used = sum((each.quantity for each in uses), ZERO)
    grounds = f"{grouped(used)} {unit.label} used at {', '.join(a.number for a in location)}"
    if new.expected_use and used <= terms.yearly_use_over:
        grounds = f"{grouped(new.expected_use)} {unit.label} a year expected; {grounds}"
    if is_in_force:
        grounds = "In force when it was loaded"
    agreement = TransportAgreement.objects.create(
        account=account,
        **new.particulars._asdict(),
        unit=unit.value,
        qualified_by=grounds,
        start_date=new.start_date,
        term_start=new.term_start or new.start_date,
        opening=new.opening,
        terms_before=asdict(Terms.of(span) if span else Terms(schedule=terms.returns_to)),
        settled_until=new.start_date,
        term_months=new.term_months or terms.term_months,
        renewal_months=new.renewal_months or terms.renewal_months,
        notice_days=terms.notice_days if new.notice_days is None else new.notice_days,
    )
    summary = f"Agreed {agreement.service} transportation from {new.start_date}."
    record(account, summary, actor=actor, reason=grounds)
    monthly = terms.balancing.monthly_input
    revise_spans(
        agreement,
        lambda was: with_input(
            replace(was, schedule=terms.schedule),
            monthly,
            new.monthly_balancing or was.inputs.get(monthly),
        ),
        new.start_date,
        None,
        reason=summary,
        actor=actor,
        today=today,
    )
    return agreement


@transaction.atomic
def load_agreements(entries: Sequence[Application], *, actor: str, today: date) -> list[Outcome]:
    def load(new: Application) -> Stored:
        made = lock_account(new.account).transport_agreements.filter(not_cancelled())
        if (old := made.filter(start_date=new.start_date).first()) is None:
            make_agreement(new, is_loaded=True, actor=actor, today=today)
            return Stored.ADDED
        given = new.particulars._asdict() | {name: getattr(new, name) for name in _COMPARED}
        if differing := [n for n, value in given.items() if value not in (None, getattr(old, n))]:
            raise Refusal(
                f"Account {new.account.number} has an agreement from {old.start_date} with "
                f"another {', '.join(differing)}. Amend or cancel it on its page."
            )
        return Stored.ALREADY_THERE

    return attempt_each(load, entries)


@transaction.atomic
def amend_agreement(
    agreement: TransportAgreement, particulars: Particulars, *, reason: str, actor: str
) -> None:
    require_reason(reason)
    agreement = lock_agreement(agreement)
    refuse_if_any(list(_reasons_against_particulars(agreement.account, particulars)))
    was = Particulars(*(getattr(agreement, name) for name in Particulars._fields))
    TransportAgreement.objects.filter(pk=agreement.pk).update(**particulars._asdict())
    now, before = (_describe(each, agreement.unit_label) for each in (particulars, was))
    record(agreement.account, f"Transportation: {now}. Was: {before}.", actor=actor, reason=reason)


def _describe(particulars: Particulars, unit: str) -> str:
    service, point, capacity, supplier = particulars
    reserved = f" for {grouped(capacity)} {unit} a day" if capacity else ""
    return f"{service}{reserved}, at {point}{f', from {supplier}' if supplier else ''}"


def _reasons_against_account(account: Account, start: date) -> Iterator[str]:
    if account.end_date or not account.spans.exists():
        yield f"Account {account.number} is not in service."
    if start < account.start_date:
        yield f"Account {account.number} only starts on {account.start_date}."
    if account.unmetered_usage is not None:
        yield f"Account {account.number} has no meter."
    others = account.transport_agreements.filter(not_cancelled())
    for other in others.exclude(end_date__lte=start):
        until = f". The next can start on {other.end_date}" if other.end_date else ""
        yield f"Account {account.number} has an agreement from {other.start_date}{until}."


def _reasons_against_term(new: Application) -> Iterator[str]:
    if new.term_start and new.term_start > new.start_date:
        yield f"The term cannot start after {new.start_date}, the first day of service."
    for name, (least, most) in TERM_LIMITS.items():
        if (value := getattr(new, name)) is not None and not least <= value <= most:
            yield f"{name} must be from {least} to {most}, not {value}."


def _reasons_against_location(account: Account, others: Sequence[Account]) -> Iterator[str]:
    for other in others:
        if (other.customer_id, other.utility_id) != (account.customer_id, account.utility_id):
            yield f"Account {other.number} is not this customer's here, so its use cannot count."
        elif other.end_date:
            yield f"Account {other.number} is closed, so its use cannot count."


def _reasons_against_particulars(account: Account, particulars: Particulars) -> Iterator[str]:
    service, point, capacity, supplier = particulars
    if service == Service.FIRM and (capacity is None or capacity <= 0):
        yield "Firm service needs the capacity that is reserved for each day."
    if service == Service.INTERRUPTIBLE and capacity is not None:
        yield "Interruptible service reserves no capacity. Leave it blank."
    if not point.strip():
        yield "Name the point at which the gas is delivered to the company."
    if supplier and supplier.utility_id != account.utility_id:
        yield f"{supplier} does not supply the customers of {account.utility}."
