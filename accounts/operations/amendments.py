"""Changing terms by hand, which leaves alone what the book reserves for a programme's own jobs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from django.db import transaction

from accounts.models import Account
from accounts.operations.opening import NewAccount, open_account
from accounts.operations.records import lock_account
from accounts.operations.schedules import (
    Terms,
    build_span,
    change_terms,
    end_schedule,
    revise_terms,
)
from accounts.queries import in_force_on
from common.refusals import refuse_if_any
from tariffs.book import Book


def open_by_hand(new: NewAccount, *, actor: str) -> Account:
    book = new.utility.book
    if new.terms and (job := book.reserved_under(new.terms.schedule).opening):
        refuse_if_any([_pointer(book, new.terms.schedule, "opening an account", job)])
    return open_account(new, actor=actor)


@transaction.atomic
def change_by_hand(
    account: Account, terms: Terms, *, start_date: date, actor: str, reason: str
) -> None:
    """Whatever is reserved stays as it is if it is left blank."""
    account = lock_account(account)
    book, wanted = account.utility.book, build_span(account, terms, start_date)
    new = Terms.of(wanted)
    current = account.spans.filter(in_force_on(start_date), service=wanted.service).first()
    old = Terms.of(current) if current else None
    refuse_if_any(list(_trespasses(book, old, new)))
    if old is None or old.schedule != new.schedule or new.schedule not in book.reserved:
        change_terms(account, new, start_date=start_date, actor=actor, reason=reason)
        return
    # A programme sets its changes ahead of time. They must not undo this one when they come.
    new = _with_reserved_kept(book, old, new)
    revise_terms(
        account,
        wanted.service,
        lambda later: _amended(later, old, new),
        start_date=start_date,
        actor=actor,
        reason=reason,
    )


@transaction.atomic
def end_by_hand(account: Account, service: str, *, end_date: date, actor: str, reason: str) -> None:
    account = lock_account(account)
    book = account.utility.book
    spans = account.spans.filter(service=service).exclude(end_date__lte=end_date)
    refuse_if_any(
        [
            _pointer(book, schedule, "leaving", job)
            for schedule in sorted({span.schedule for span in spans})
            if (job := book.reserved_under(schedule).leaving)
        ]
    )
    end_schedule(account, service, end_date=end_date, actor=actor, reason=reason)


def _trespasses(book: Book, old: Terms | None, new: Terms) -> Iterator[str]:
    reserved = book.reserved_under(new.schedule)
    if old is None or old.schedule != new.schedule:
        if old and (job := book.reserved_under(old.schedule).leaving):
            yield _pointer(book, old.schedule, "leaving", job)
        if reserved.joining:
            yield _pointer(book, new.schedule, "joining", reserved.joining)
            return
        old = Terms(schedule=new.schedule)
    # An input that a file left out may be filled in, or the account could never be billed.
    for name, job in reserved.inputs.items():
        is_settled = name in old.inputs or name not in reserved.kept_inputs(book.inputs)
        if is_settled and new.inputs.get(name) not in (None, old.inputs.get(name)):
            yield _pointer(book, new.schedule, f"changing “{book.inputs[name].label}”", job)
    if reserved.supplier and new.supplier not in ("", old.supplier):
        yield _pointer(book, new.schedule, "changing the supplier", reserved.supplier)
    if reserved.negotiated and new.negotiated not in ({}, old.negotiated):
        yield _pointer(book, new.schedule, "changing negotiated rates", reserved.negotiated)


def _pointer(book: Book, schedule: str, change: str, job: str) -> str:
    title = book.versions_of(schedule)[-1].title
    return f"{title} has rules of its own for {change}. Use “{job}”."


def _with_reserved_kept(book: Book, old: Terms, new: Terms) -> Terms:
    reserved = book.reserved_under(new.schedule)
    names = reserved.kept_inputs(book.inputs)
    kept = {name: value for name, value in old.inputs.items() if name in names}
    return replace(
        new,
        inputs={**new.inputs, **kept},
        supplier=old.supplier if reserved.supplier else new.supplier,
        negotiated=old.negotiated if reserved.negotiated else new.negotiated,
    )


def _amended(later: Terms, old: Terms, new: Terms) -> Terms:
    """Takes each new value wherever the old one still stands."""
    same_rates = (later.schedule, later.negotiated) == (old.schedule, old.negotiated)
    return replace(
        later,
        inputs=_amended_inputs(later.inputs, old.inputs, new.inputs),
        supplier=new.supplier if later.supplier == old.supplier else later.supplier,
        negotiated=new.negotiated if same_rates else later.negotiated,
    )


def _amended_inputs(
    later: Mapping[str, object], old: Mapping[str, object], new: Mapping[str, object]
) -> dict[str, object]:
    values = {
        name: (new if later.get(name) == old.get(name) else later).get(name)
        for name in {**later, **new}
    }
    return {name: value for name, value in values.items() if value is not None}
