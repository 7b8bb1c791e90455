from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from django.db import transaction

from accounts.models import Account, ScheduleSpan
from accounts.operations.records import lock_account, record
from accounts.queries import in_force_on
from common.refusals import Refusal
from tariffs.rating import dump_inputs, parse_inputs, parse_negotiated


@dataclass(frozen=True, kw_only=True)
class Terms:
    """A schedule, and all that is particular to one account under it."""

    schedule: str
    inputs: Mapping[str, object] = field(default_factory=dict)
    negotiated: Mapping[str, object] = field(default_factory=dict)
    supplier: str = ""

    @classmethod
    def of(cls, span: ScheduleSpan) -> "Terms":
        return cls(
            schedule=span.schedule,
            inputs=span.inputs,
            negotiated=span.negotiated,
            supplier=span.supplier,
        )


def build_span(account: Account, terms: Terms, start_date: date) -> ScheduleSpan:
    """Checked against the book, and not yet saved."""
    book = account.utility.book
    schedule = book.nearest_schedule(terms.schedule, start_date)
    if account.customer_class not in schedule.classes:
        raise Refusal(f"{schedule.title} is not open to {account.customer_class} customers.")
    return ScheduleSpan(
        account=account,
        schedule=terms.schedule,
        service=schedule.service,
        start_date=start_date,
        supplier=terms.supplier,
        inputs=dump_inputs(parse_inputs(book, terms.inputs)),
        negotiated=dump_inputs(parse_negotiated(book, terms.schedule, terms.negotiated)),
    )


@transaction.atomic
def change_terms(
    account: Account, terms: Terms, *, start_date: date, actor: str, reason: str = ""
) -> ScheduleSpan:
    """From `start_date` until any change already set for later. Issued bills stay as they are."""
    account = lock_account(account)
    if start_date < account.start_date:
        raise Refusal(f"Account {account.number} only starts on {account.start_date}.")
    span = build_span(account, terms, start_date)
    same_service = account.spans.filter(service=span.service).order_by("start_date")
    current = same_service.filter(in_force_on(start_date)).first()
    if current:
        span.end_date = current.end_date
        _cut(current, start_date)
    elif following := same_service.filter(start_date__gt=start_date).first():
        span.end_date = following.start_date
    span.save()
    was = f" Was: {describe_span(current)}." if current else ""
    record(account, f"From {start_date}: {describe_span(span)}.{was}", actor=actor, reason=reason)
    return span


@transaction.atomic
def revise_terms(
    account: Account,
    service: str,
    revise: Callable[[Terms], Terms],
    *,
    start_date: date,
    end_date: date | None = None,
    actor: str,
    reason: str = "",
) -> None:
    """Revises every span of a service between two days, those already set for later included.

    Neighbours that come out alike are joined, so that a change that is undone splits no bill.
    """
    account, until = lock_account(account), end_date or date.max
    stored = account.spans.filter(service=service, start_date__lte=until)
    stored = stored.exclude(end_date__lt=start_date)
    spans: list[ScheduleSpan] = []
    for old in stored.order_by("start_date"):
        cuts = [day for day in (start_date, until) if old.start_date < day < _last(old)]
        for first, last in pairwise([old.start_date, *cuts, _last(old)]):
            span = copy(old)
            if start_date <= first < until and (terms := revise(Terms.of(old))) != Terms.of(old):
                span = build_span(account, terms, first)
                summary = f"From {first}: {describe_span(span)}. Was: {describe_span(old)}."
                record(account, summary, actor=actor, reason=reason)
            span.pk, span.start_date = None, first
            if not (spans and _last(spans[-1]) == first and Terms.of(spans[-1]) == Terms.of(span)):
                spans.append(span)
            spans[-1].end_date = None if last == date.max else last
    stored.delete()
    ScheduleSpan.objects.bulk_create(spans)


@transaction.atomic
def end_schedule(
    account: Account, service: str, *, end_date: date, actor: str, reason: str = ""
) -> None:
    """Drops one of an account's several services, such as its supply."""
    account = lock_account(account)
    spans = account.spans.exclude(end_date__lte=end_date)
    if not spans.filter(service=service).exists():
        raise Refusal(f"Account {account.number} takes no {service} service after {end_date}.")
    others = spans.exclude(service=service)
    if not (others.filter(end_date=None) and others.filter(in_force_on(end_date))):
        raise Refusal("An account needs a schedule. Change it, or stop the service.")
    for span in spans.filter(service=service):
        _cut(span, end_date)
        record(account, f"Left {span.schedule} on {end_date}.", actor=actor, reason=reason)


def describe_span(span: ScheduleSpan) -> str:
    details = [f"{name} {str(value).lower()}" for name, value in span.inputs.items()]
    details += [f"negotiated {code} {rate}" for code, rate in span.negotiated.items()]
    details += [f"supplier {span.supplier}"] if span.supplier else []
    return ", ".join([span.schedule, *details])


def _last(span: ScheduleSpan) -> date:
    return span.end_date or date.max


def _cut(span: ScheduleSpan, day: date) -> None:
    spans = ScheduleSpan.objects.filter(pk=span.pk)
    if span.start_date >= day:
        spans.delete()
    else:
        spans.update(end_date=day)
