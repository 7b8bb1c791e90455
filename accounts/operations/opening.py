"""Opening accounts, one at a time or by the thousand."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from accounts.models import Account, Customer, Cycle, Event, Premises, Route, ScheduleSpan
from accounts.operations.meters import Fittings, NewMeter, set_meter
from accounts.operations.schedules import Terms, build_span, change_terms
from accounts.queries import ByNumber
from accounts.rules.premises import Gas
from common.numbers import QUANTITY_PLACES, plain, round_to
from common.outcomes import Outcome, Stored, attempt_each, only
from common.refusals import Refusal, refuse_if_any
from tariffs.book import CustomerClass
from tariffs.models import Utility

_Coded = TypeVar("_Coded", Cycle, Route)


@dataclass(frozen=True, kw_only=True)
class NewAccount:
    """The customer and the premises may be on record already, or not yet saved."""

    number: str
    utility: Utility
    customer: Customer
    premises: Premises
    customer_class: CustomerClass
    start_date: date
    terms: Terms | None
    meter: NewMeter | None = None
    unmetered_usage: Decimal | None = None
    cycle: str = ""
    read_day: int | None = None
    route: str = ""
    paperless: bool = False
    predecessor: Account | None = None


def unused_account_number() -> str:
    while Account.objects.filter(number=(number := str(10**9 + secrets.randbelow(9 * 10**9)))):
        continue
    return number


@transaction.atomic
def open_account(new: NewAccount, *, actor: str) -> Account:
    if Account.objects.filter(number=new.number).exists():
        raise Refusal(f"Account {new.number} exists already.")
    only(open_accounts([new], actor=actor))
    return Account.objects.get(number=new.number)


@transaction.atomic
def open_accounts(entries: list[NewAccount], *, actor: str) -> list[Outcome]:
    """A further entry for an account adds a meter or a schedule to it."""
    digests = [_digest(entry) for entry in entries]
    batch = _Batch(entries)
    outcomes: dict[int, Outcome] = {}
    for index, entry in enumerate(entries):
        if entry.number not in batch.accounts:
            (outcomes[index],) = attempt_each(batch.add, [(entry, digests[index])])
    batch.save(actor)

    def extend(index: int) -> Stored:
        entry = entries[index]
        return _extend(batch.accounts[entry.number], entry, digests[index], actor)

    further = [index for index in range(len(entries)) if index not in outcomes]
    outcomes.update(zip(further, attempt_each(extend, further), strict=True))
    return [outcomes[index] for index in range(len(entries))]


class _Batch:
    def __init__(self, entries: list[NewAccount]) -> None:
        stored = Account.objects.select_related("customer", "premises")
        self._by_number = ByNumber(stored, (entry.number for entry in entries))
        self.accounts = dict(self._by_number.exact)
        numbers = {entry.customer.number for entry in entries} - {""}
        self._customers = {c.number: c for c in Customer.objects.filter(number__in=numbers)}
        self._fittings = Fittings((e.meter, e.start_date) for e in entries if e.meter)
        self._coded: dict[tuple[object, ...], Cycle | Route] = {}
        self._new: list[Account] = []
        self._spans: list[ScheduleSpan] = []

    def add(self, entry: tuple[NewAccount, str]) -> Stored:
        new, digest = entry
        refuse_if_any(_faults(new))
        if (twin := self._by_number.alike(new.number)) and twin.customer.name == new.customer.name:
            raise Refusal(
                f"Account {new.number} looks like {twin.number}, which is loaded already: "
                "a spreadsheet may have dropped its leading zeros."
            )
        account = Account(
            number=new.number,
            utility=new.utility,
            customer_class=new.customer_class.value,
            start_date=new.start_date,
            paperless=new.paperless,
            unmetered_usage=new.unmetered_usage,
            predecessor=new.predecessor,
            loaded_as=[digest],
        )
        spans = [build_span(account, new.terms, new.start_date)] if new.terms else []
        if new.meter and new.terms:
            schedule = new.utility.book.nearest_schedule(new.terms.schedule, new.start_date)
            day = new.start_date
            self._fittings.check(new.meter, utility=new.utility, schedule=schedule, day=day)
        account.customer = customer = self._customer(new)
        account.cycle = self._cycle(new) if new.cycle else None
        known = self._known_premises(new)
        if known and known.gas != Gas.ON and new.terms:
            raise Refusal(
                f"The gas is {known.gas} at {known}. Take an application for service, so that a "
                "crew tests for leaks and turns it on."
            )
        # Nothing is refused from here on, so a bad entry leaves nothing behind.
        account.premises = known or new.premises
        if new.route and not known:
            new.premises.route = self._find(Route, new.utility, new.route)
        if customer.number:
            self._customers[customer.number] = customer
        if new.meter:
            self._fittings.fit(account, new.meter, new.start_date)
        self.accounts[new.number] = account
        self._new.append(account)
        self._spans += spans
        return Stored.ADDED

    def save(self, actor: str) -> None:
        customers = {id(a.customer): a.customer for a in self._new if a.customer.pk is None}
        premises = {id(a.premises): a.premises for a in self._new if a.premises.pk is None}
        Customer.objects.bulk_create(customers.values())
        Premises.objects.bulk_create(premises.values())
        Account.objects.bulk_create(self._new)
        ScheduleSpan.objects.bulk_create(self._spans)
        self._fittings.save(actor=actor)
        Event.objects.bulk_create(
            Event(account=account, actor=actor, summary=f"Opened from {account.start_date}.")
            for account in self._new
        )

    def _customer(self, new: NewAccount) -> Customer:
        given = new.customer
        known = given if given.pk else self._customers.get(given.number, given)
        if known.name != given.name:
            raise Refusal(f"Customer {known.number} is {known.name}, not {given.name}.")
        if new.paperless and not known.email:
            raise Refusal("A paperless account needs an e-mail address for its customer.")
        return known

    def _cycle(self, new: NewAccount) -> Cycle:
        cycle = self._find(Cycle, new.utility, new.cycle, read_day=new.read_day)
        if new.read_day not in (None, cycle.read_day):
            raise Refusal(
                f"Cycle {cycle.code} has read_day {cycle.read_day or 'blank'}, not {new.read_day}."
            )
        return cycle

    def _known_premises(self, new: NewAccount) -> Premises | None:
        if new.premises.pk:
            return new.premises
        last = new.meter and self._fittings.last_account(new.meter)
        if last and last.premises.address.casefold() == new.premises.address.casefold():
            return last.premises
        return None

    def _find(self, model: type[_Coded], utility: Utility, code: str, **new: object) -> _Coded:
        key = (model, utility.pk, code)
        if not isinstance(found := self._coded.get(key), model):
            found, _ = model.objects.get_or_create(utility=utility, code=code, defaults=new)
            self._coded[key] = found
        return found


def _faults(new: NewAccount) -> list[str]:
    faults = []
    usage = new.unmetered_usage
    if (new.meter is not None) + (usage is not None) != (new.terms is not None):
        faults.append("An account on a schedule needs either a meter or an unmetered_usage.")
    if usage is not None and (usage <= 0 or usage != round_to(usage, QUANTITY_PLACES)):
        faults.append(f"unmetered_usage must be more than zero, to six places, not {usage}.")
    if new.read_day is not None and not 1 <= new.read_day <= 31:
        faults.append(f"read_day must be a day of the month, not {new.read_day}.")
    if new.read_day is not None and not new.cycle:
        faults.append("read_day belongs to a cycle, and the account has none.")
    if email := new.customer.email:
        try:
            validate_email(email)
        except ValidationError:
            faults.append(f"email {email!r} is not an e-mail address.")
    return faults


def _extend(account: Account, new: NewAccount, digest: str, actor: str) -> Stored:
    if digest in account.loaded_as:
        return Stored.ALREADY_THERE
    theirs = (account.utility_id, account.customer.name, account.premises.address)
    if theirs != (new.utility.pk, new.customer.name, new.premises.address):
        raise Refusal(
            f"Account {account.number} exists already, for {account.customer.name} at "
            f"{account.premises.address}, with {account.utility.code}."
        )
    if account.customer_class != new.customer_class:
        raise Refusal(
            f"Account {account.number} is {account.customer_class}, not {new.customer_class}."
        )
    meter, terms = new.meter, new.terms
    if meter and account.installations.filter(meter__number=meter.number).exists():
        meter = None
    if terms and account.spans.filter(schedule=terms.schedule).exists():
        terms = None
    if meter is None and terms is None:
        raise Refusal(
            f"Account {account.number} exists already, with other details. "
            "Keep one of them: a stored account can be changed on its page."
        )
    with transaction.atomic():
        if terms:
            service = new.utility.book.nearest_schedule(terms.schedule, new.start_date).service
            if taken := account.spans.filter(service=service).first():
                raise Refusal(f"Account {account.number} is on {taken.schedule} already.")
            change_terms(account, terms, start_date=new.start_date, actor=actor)
        if meter:
            set_meter(account, meter, day=new.start_date, actor=actor)
        account.loaded_as.append(digest)
        account.save(update_fields=["loaded_as"])
    return Stored.ADDED


def _digest(new: NewAccount) -> str:
    """Of the facts that make the account what it is, however a file spells them."""
    facts: list[object] = [new.utility.code, new.customer.name, new.premises.address]
    facts += [new.customer_class, new.start_date, new.unmetered_usage]
    if new.meter:
        facts += vars(new.meter).values()
    if new.terms:
        facts += [new.terms.schedule, new.terms.supplier]
        for pair in sorted({**new.terms.inputs, **new.terms.negotiated}.items()):
            facts += pair
    text = "\n".join(plain(fact) if isinstance(fact, Decimal) else str(fact) for fact in facts)
    return hashlib.sha256(text.encode()).hexdigest()[:20]
