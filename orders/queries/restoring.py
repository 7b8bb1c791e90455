"""Exactly what restores service."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from accounts.models import Account, Customer
from billing.operations.charges import has_fee
from billing.queries.arrangements import reconnection_fee_limit
from billing.rules.chart import Kind as PostingKind
from common.money import NO_MONEY
from orders.models import Shutoff
from orders.queries.arrears import payments_after, still_owed, total_paid, unpaid
from orders.queries.premises import open_shutoffs
from orders.rules.orders import OPEN, Ground, Kind

_FEE = "reconnection"
_NEEDS_NO_CLEARING = (Ground.NONPAYMENT, Ground.REQUEST)
_PAID_FOR_FIRST = (Ground.NONPAYMENT, Ground.TAMPERING, Ground.FRAUD)


@dataclass(frozen=True)
class Restoration:
    sums: dict[str, Decimal] = field(default_factory=dict)
    paid: Decimal = NO_MONEY
    """Since the shut-off."""
    obstacles: list[str] = field(default_factory=list)
    """What no payment will put right."""
    follows_payment: bool = False
    """Paying raises the order. Otherwise someone must ask for it."""
    was_paid_in_time: bool = False
    """Before the day of the shut-off, though it was entered later. Then there is no charge."""

    @property
    def to_pay(self) -> Decimal:
        return max(NO_MONEY, sum(self.sums.values(), NO_MONEY) - self.paid)


def what_restores(account: Account, today: date) -> Restoration:
    shutoffs = list(open_shutoffs(account.premises))
    own = [s for s in shutoffs if s.account_id == account.pk and not s.wrongful]
    owing = [each for each in own if each.ground in _PAID_FOR_FIRST]
    obstacles = list(obstacles_to_restoring(account))
    if not owing:
        return Restoration(obstacles=obstacles)
    mark, since = owing[0].ledger_mark, account.utility.calendar.day_of(owing[0].off_at)
    standing = account.postings.filter(reverses=None, reversal=None)
    noticed = sum(
        (still_owed(s.case, today, ignoring_payments_after=mark) for s in owing if s.case), NO_MONEY
    )
    payments = payments_after(account, mark)
    in_time = len(owing) == 1 and 0 < noticed <= total_paid(payments.filter(date__lt=since))
    sums = {
        "The notice's sum": noticed,
        "The tampering investigation": unpaid(
            standing.filter(order_charge__order__kind=Kind.TAMPERING), mark
        ),
        "A deposit": unpaid(
            standing.filter(kind=PostingKind.DEPOSIT, amount__gt=0, pk__gt=mark), mark
        ),
        "The reconnection charge": _fee_up_front(account, today, since),
    }
    return Restoration(
        sums={"The notice's sum": noticed} if in_time else {k: v for k, v in sums.items() if v},
        paid=total_paid(payments),
        obstacles=obstacles,
        follows_payment=True,
        was_paid_in_time=in_time,
    )


def obstacles_to_restoring(account: Account) -> list[str]:
    obstacles = refusals_for_good(account.customer, account.utility_id)
    if account.end_date:
        obstacles.append(f"Account {account.number} has stopped. Take an application for service.")
    for shutoff in open_shutoffs(account.premises).filter(cleared="", wrongful=False):
        if shutoff.ground == Ground.SAFETY:
            obstacles.append("The gas was shut off for safety. The hazard must be cleared first.")
        elif shutoff.account_id == account.pk and shutoff.ground not in _NEEDS_NO_CLEARING:
            obstacles.append(f"{shutoff}. Staff must record that this has been put right.")
    if account.orders.filter(kind=Kind.TAMPERING, status__in=OPEN).exists():
        obstacles.append("A tampering investigation is still open.")
    return obstacles


def refusals_for_good(customer: Customer, utility_id: int) -> list[str]:
    shutoffs = Shutoff.objects.filter(account__customer=customer, account__utility=utility_id)
    return [
        f"{customer} is refused service for good, after tampering. {each.barred}"
        for each in shutoffs.exclude(barred="")
    ]


def _fee_up_front(account: Account, today: date, off_since: date) -> Decimal:
    """At the rate for business hours, with its tax."""
    if not has_fee(account, _FEE, today):
        return NO_MONEY
    fee = account.utility.tariff.rate_fee(_FEE, today).total
    limit = reconnection_fee_limit(account, since=off_since)
    return fee if limit is None else min(fee, limit)
