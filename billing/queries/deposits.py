"""Who may be asked for a deposit and how much, and what those that are held have earned."""

from datetime import date
from decimal import Decimal

from django.db.models import Min, QuerySet, Sum

from accounts.models import Account, Contact
from accounts.queries import in_force_on
from billing.models import Bill, Deposit
from billing.queries.arrangements import is_on_income_plan
from billing.queries.balances import live_bills, past_due
from billing.queries.facts import load_facts
from billing.queries.lateness import bills_paid_late
from billing.rules import deposits as rules
from billing.rules.budget import BILLS_IN_A_YEAR, forecast
from billing.rules.deposits import Conduct, Ground, Paid
from common.money import NO_MONEY
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any
from tariffs.book import version_on
from tariffs.book.deposits import Deposits


def deposit_terms(account: Account, day: date) -> Deposits:
    if (terms := version_on(account.utility.book.deposits, day)) is None:
        raise Refusal(f"The book of {account.utility} has no rules for deposits on {day}.")
    return terms


def open_deposits(account: Account) -> QuerySet[Deposit]:
    return account.deposits.filter(end_date=None).select_related("posting").order_by("pk")


def _guarantors_of(account: Account, day: date) -> QuerySet[Contact]:
    return account.contacts.filter(in_force_on(day), role=Contact.Role.GUARANTOR)


def ground_for_deposit(account: Account, today: date, *, after_disconnection: bool) -> Ground:
    """Refuses if there is none."""
    terms, reasons = deposit_terms(account, today), []
    if account.end_date:
        reasons.append(f"Account {account.number} stopped on {account.end_date}.")
    if is_on_income_plan(account, today):
        reasons.append("A customer on an income plan is never asked for a deposit.")
    for guarantor in _guarantors_of(account, today):
        reasons.append(f"{guarantor} guarantees this account in place of a deposit.")
    refuse_if_any(reasons)
    if after_disconnection:
        return Ground.DISCONNECTION
    if not account.bills.exists():
        return Ground.NEW_ACCOUNT
    needed = terms.delinquent_bills_in_a_row
    # Bills that are sent together fall due together, and are one occasion.
    fell_due = account.bills.filter(due_date__lt=today)
    late = {lapse.bill.due_date for lapse in bills_paid_late(account, today)}
    occasions = late | set(
        fell_due.filter(status=Bill.Status.ISSUED).values_list("due_date", flat=True)
    )
    latest = sorted(occasions)[-needed:]
    if len(latest) == needed and late.issuperset(latest):
        return Ground.LATE_BILLS
    raise Refusal(
        f"{terms.source} allows a deposit from an existing customer only after a disconnection, "
        f"or when the last {needed} bills were all unpaid on their due dates."
    )


def largest_deposit(
    account: Account, today: date, monthly_estimate: Decimal | None = None
) -> Decimal:
    """From the last year's bills, or else a forecast. An estimate serves until the first bill."""
    terms = deposit_terms(account, today)
    if monthly_estimate is not None and not account.bills.exists():
        return rules.deposit_cap(terms, monthly_estimate, 1)
    bills = list(live_bills(account).filter(end_date__gt=add_months(today, -BILLS_IN_A_YEAR)))
    months = round(Decimal(sum(bill.period.days for bill in bills)) * BILLS_IN_A_YEAR / 365)
    if months >= BILLS_IN_A_YEAR:
        return rules.deposit_cap(terms, sum((bill.total for bill in bills), NO_MONEY), months)
    (facts,) = load_facts([account.pk])
    try:
        cost = forecast(facts, today, BILLS_IN_A_YEAR)
    except Refusal as refusal:
        raise Refusal(
            "A deposit's limit needs an average month's bill.", *refusal.reasons
        ) from None
    return rules.deposit_cap(terms, cost, BILLS_IN_A_YEAR)


def parts_paid(deposit: Deposit) -> list[Paid]:
    if deposit.ground == Ground.BROUGHT_FORWARD:
        return [Paid(deposit.date, deposit.amount)]
    by_credit = deposit.posting.settled.values_list("credit").annotate(
        day=Min("date"), net=Sum("amount")
    )
    return [Paid(day, net) for _, day, net in by_credit if net]


def interest_earned(deposit: Deposit, today: date) -> Decimal:
    return rules.interest_on(parts_paid(deposit), deposit.account.utility.book.deposits, today)


def conduct_of(account: Account, terms: Deposits, today: date) -> Conduct:
    since = add_months(today, -terms.review_months)
    shut_off = account.past_disconnections.filter(date__gt=since, date__lte=today)
    return Conduct(
        disconnections=list(shut_off.order_by("date").values_list("date", flat=True)),
        late_bills=len({each.day for each in bills_paid_late(account, today) if each.day > since}),
        past_due=past_due(account, today),
    )
