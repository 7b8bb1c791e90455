"""Assigning customers to suppliers, as the daily round finds them due."""

from datetime import date, timedelta

from django.db import transaction

from accounts.models import Account
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.chunks import in_chunks
from accounts.operations.passing_over import batches_in_turn, passed_over_today
from accounts.operations.records import lock_account, lock_keys
from accounts.operations.schedules import Terms, change_terms
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.refusals import Refusal, require_reason
from supply.documents import assignment as letters
from supply.models import SupplierRate, UsageReview
from supply.operations.assignment.commodity import carried_inputs, write_to
from supply.queries.assignment.changes import (
    accounts_to_assign,
    evidence_of,
    fetch_accounts,
    new_occupants,
    rates_for,
    rota_for,
)
from supply.queries.assignment.commodity import (
    annual_usages,
    stretch_to_correct,
    supplies,
    supply_service,
)
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.changes import Cause, Rota, Stretch, Supply
from supply.rules.assignment.commodity import AnnualUsage, Standing, reasons_against_assigning
from supply.rules.assignment.cycle_months import month_name
from supply.rules.assignment.participation import terms_on
from tariffs.book.supplier_assignment import Commodity
from tariffs.models import Utility

ACCOUNTS_AT_A_TIME = 500
_UNKNOWN = "Unknown supplier"


def assign_customers(utility: Utility, today: date, actor: str) -> int:
    """Those who have had the standard offer long enough, and those left with no supplier."""
    if not utility.book.supplier_assignment:
        return 0
    due = accounts_to_assign(utility, terms_on(utility.book, today), today)

    def assign(keys: list[int]) -> int:
        # A newcomer who was passed over is still owed the standard offer, which this would end.
        waiting = passed_over_today(keys)
        return _assign(utility, [key for key in keys if key not in waiting], today, today, actor)

    return batches_in_turn(batches(due, ACCOUNTS_AT_A_TIME), assign)


def catch_up_before_billing(utility: Utility, bill_date: date, actor: str) -> None:
    """The standard offer starts and ends on time even if `daily` was not run."""
    if not utility.book.supplier_assignment:
        return
    terms = terms_on(utility.book, bill_date)
    if terms.standard.schedule in utility.book.schedules:
        if keys := _new_occupants_due(utility, bill_date):
            _start_on_standard(utility, keys, bill_date, actor)
        due = accounts_to_assign(utility, terms, bill_date, only_standard=True)
        _assign_all(utility, due, bill_date, bill_date - timedelta(days=1), actor)


def start_new_occupants(utility: Utility, today: date, actor: str) -> int:
    """A supply is the customer's, not the premises', so a newcomer starts on the standard offer."""
    due = _new_occupants_due(utility, today)
    return in_chunks(due, lambda keys: _start_on_standard(utility, keys, today, actor))


def _new_occupants_due(utility: Utility, today: date) -> list[int]:
    book = utility.book
    if not book.supplier_assignment:
        return []
    terms = terms_on(book, today)
    if terms.standard.schedule not in book.schedules:
        return []
    return sorted(set(new_occupants(utility, terms)))


@transaction.atomic
def _start_on_standard(utility: Utility, keys: list[int], today: date, actor: str) -> int:
    lock_keys(keys)
    book, terms = utility.book, terms_on(utility.book, today)
    schedule = terms.standard.schedule
    accounts = fetch_accounts(sorted({*keys} & {*new_occupants(utility, terms)}))
    classes = book.nearest_schedule(schedule, today).classes
    accounts = [each for each in accounts if each.customer_class in classes]
    found = supplies(accounts, supply_service(book, today))
    for account in accounts:
        start, why = account.start_date, "A new customer does not keep the last one's supply."
        inherited = found[account.pk].stretches[0]
        resupply(account, inherited, schedule, "", start, reason=why, actor=actor)
        account.supply_changes.create(
            cause=Cause.NEW_OCCUPANT, schedule=schedule, start_date=start, actor=actor
        )
        write_to(account, letters.confirmation(terms, Commodity.STANDARD, None, start), today)
    return len(accounts)


@transaction.atomic
def correct_supplier(account: Account, name: str, *, reason: str, actor: str, today: date) -> None:
    """For a slip in a file, or where no supplier is on record and so none is ever assigned."""
    require_reason(reason)
    account = lock_account(account)
    if (stretch := stretch_to_correct(account, today)) is None:
        raise Refusal(f"Account {account.number}'s supplier is assigned, and cannot be chosen.")
    roster = Roster(account.utility)
    name = roster.named(name).name if roster.suppliers else name
    start = stretch.start_date
    resupply(account, stretch, stretch.schedule, name, start, reason=reason, actor=actor)
    alerts, now = account.alerts.filter(topic=_UNKNOWN), account.utility.calendar.at(today)
    close_alerts(alerts, resolution=f"Corrected to {name}.", now=now)


def resupply(
    account: Account,
    old: Stretch,
    schedule: str,
    name: str,
    start: date,
    *,
    reason: str,
    actor: str,
) -> None:
    """For the rest of a stretch. Changes that were set for later, such as of the tax, are kept."""
    spans = account.spans.filter(schedule=old.schedule, start_date__lt=old.end_date or date.max)
    for span in list(spans.exclude(end_date__lte=start).order_by("start_date")):
        terms = Terms(schedule=schedule, supplier=name, inputs=carried_inputs(account, span))
        day = max(start, span.start_date)
        change_terms(account, terms, start_date=day, actor=actor, reason=reason)


def _assign_all(utility: Utility, due: list[int], today: date, last_run: date, actor: str) -> int:
    """`last_run` is the latest day whose bills have been issued."""
    groups = batches(due, ACCOUNTS_AT_A_TIME)
    return sum(_assign(utility, keys, today, last_run, actor) for keys in groups)


@transaction.atomic
def _assign(utility: Utility, keys: list[int], today: date, last_run: date, actor: str) -> int:
    # Held alone, so that the month's offers stand still and two rounds cannot share a turn.
    lock_bulk_work(shared=False)
    lock_keys(keys)
    accounts, assigner = fetch_accounts(keys), _Assigner(utility, today, last_run, actor)
    found = supplies(accounts, supply_service(utility.book, today))
    usages = annual_usages(accounts, assigner.terms, today)
    assigned = sum(
        assigner.see_to(account, found[account.pk], stretch, usages[account.pk])
        for account in accounts
        for stretch in found[account.pk].unbilled()
    )
    UsageReview.objects.bulk_create(
        [
            UsageReview(
                account_id=key,
                limit_mcf=assigner.terms.customers.over_mcf,
                evidence=count,
                date=today,
            )
            for key, count in evidence_of(assigner.too_small).items()
        ],
        update_conflicts=True,
        unique_fields=["account"],
        update_fields=["limit_mcf", "evidence", "date"],
    )
    return assigned


class _Assigner:
    def __init__(self, utility: Utility, today: date, last_run: date, actor: str) -> None:
        self.terms = terms_on(utility.book, today)
        self.too_small: list[int] = []
        self._last_run = last_run
        self._utility, self._today, self._actor = utility, today, actor
        self._roster = Roster(utility)
        self._cycles: dict[date, tuple[dict[str, SupplierRate], Rota]] = {}

    def see_to(
        self, account: Account, supply: Supply, stretch: Stretch, usage: AnnualUsage
    ) -> bool:
        """Whether it gave the account a supplier."""
        month = supply.next_cycle(self._last_run)
        commodity = self.terms.commodity_of(stretch.schedule)
        start = max(stretch.start_date, supply.first_day_for(month))
        is_ending = account.end_date is not None or supply.ends_with_this_period(stretch)
        if commodity is Commodity.ASSIGNED and not stretch.supplier:
            start, cause = max(stretch.start_date, supply.billed_until), Cause.ASSIGNED
            why = "It was waiting for a supplier."
        elif commodity is Commodity.ASSIGNED and not self._roster.find(stretch.supplier):
            text = (
                f"Account {account.number} names {stretch.supplier!r}, which is not on record. "
                "Add that supplier, or use “Correct its assigned supplier”."
            )
            self._alert(_UNKNOWN, text, f"{account.pk}:{stretch.start_date}", account)
            return False
        elif is_ending or start >= (stretch.end_date or date.max):
            return False
        elif commodity is Commodity.ASSIGNED and self._roster.has_left(stretch.supplier, month):
            cause, why = Cause.SUPPLIER_LEFT, f"{stretch.supplier} does not take part any more."
        elif commodity is Commodity.STANDARD and self._is_due(account, supply, stretch, usage):
            cause, periods = Cause.ASSIGNED, supply.periods_billed(stretch)
            why = f"After {periods} periods on {self.terms.standard.name}; annual usage {usage}."
        else:
            return False
        return self._give(account, stretch, start, month, cause, why)

    def _is_due(
        self, account: Account, supply: Supply, stretch: Stretch, usage: AnnualUsage
    ) -> bool:
        limits = self.terms.customers
        if supply.periods_billed(stretch) < limits.standard_periods:
            return False
        standing = Standing(account.customer_class, usage, Commodity.STANDARD)
        reasons = reasons_against_assigning(self._utility.book, self.terms, standing, self._today)
        if reasons and usage.is_over(limits.over_mcf) is None:
            text = f"Account {account.number} cannot be assigned a supplier. {' '.join(reasons)}"
            self._alert("Annual usage needed", text, f"{account.pk}:{stretch.start_date}", account)
        if not usage.is_over(limits.over_mcf):
            self.too_small.append(account.pk)
        return not reasons

    def _give(
        self, account: Account, old: Stretch, start: date, month: date, cause: Cause, why: str
    ) -> bool:
        """With no supplier to be had, the account waits with none, and that holds its bill."""
        if month not in self._cycles:
            rates = rates_for(self._utility, month)
            self._cycles[month] = rates, rota_for(self._utility, month, rates, self._roster)
        rates, rota = self._cycles[month]
        name, schedule = rota.take_turn(), self.terms.assigned.schedule
        if (schedule, name) != (old.schedule, old.supplier):
            resupply(account, old, schedule, name, start, reason=why, actor=self._actor)
        if not name:
            if month <= self._today:
                text = (
                    f"No supplier has an offer at or below the median for {month_name(month)}'s "
                    "bills, so new customers' bills are held. Load last month's offers."
                )
                self._alert("Customers await a supplier", text, f"{self._utility.pk}:{month}")
            return False
        account.supply_changes.create(
            cause=cause,
            schedule=schedule,
            supplier=rates[name].supplier,
            start_date=start,
            month=month,
            actor=self._actor,
        )
        write_to(account, letters.assignment(self.terms, cause, rates[name], start), self._today)
        return True

    def _alert(self, topic: str, text: str, key: str, account: Account | None = None) -> None:
        now = self._utility.calendar.at(self._today)
        raise_alert(self._utility, topic, text, key=f"{topic}:{key}", now=now, account=account)
