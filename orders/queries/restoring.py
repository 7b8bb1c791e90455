"""Exactly what restores service."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account, Customer
from accounts.rules.premises import Gas
from billing.operations.charges import has_fee
from billing.queries.arrangements import reconnection_fee_limit
from billing.rules.chart import Kind as PostingKind
from common.money import NO_MONEY, format_money
from orders.models import Shutoff
from orders.queries.arrears import payments_after, still_owed, total_paid, unpaid
from orders.queries.guard import is_home
from orders.queries.premises import open_shutoffs, uncleared_hazards
from orders.rules.orders import NEEDS_NO_CLEARING, OPEN, STARTS_SERVICE, Ground, Kind
from orders.rules.restoring import deadline_after_certificate, deadline_after_payment
from tariffs.book import version_on

_FEE = "reconnection"
_PAID_FOR_FIRST = (Ground.NONPAYMENT, Ground.TAMPERING, Ground.FRAUD)


@dataclass(frozen=True)
class Restoration:
    sums: dict[str, Decimal] = field(default_factory=dict)
    paid: Decimal = NO_MONEY
    """Since the shut-off."""
    obstacles: list[str] = field(default_factory=list)
    """What no payment will put right. For staff alone: these can hold their names and notes."""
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
    obstacles = list(_obstacles_to_restoring(account))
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
        _("The notice's sum"): noticed,
        _("The tampering investigation"): unpaid(
            standing.filter(order_charge__order__kind=Kind.TAMPERING), mark
        ),
        _("A deposit"): unpaid(
            standing.filter(kind=PostingKind.DEPOSIT, amount__gt=0, pk__gt=mark), mark
        ),
        _("The reconnection charge"): _fee_up_front(account, today, since),
    }
    return Restoration(
        sums={_("The notice's sum"): noticed} if in_time else {k: v for k, v in sums.items() if v},
        paid=total_paid(payments),
        obstacles=obstacles,
        follows_payment=True,
        was_paid_in_time=in_time,
    )


def _obstacles_to_restoring(account: Account) -> list[str]:
    obstacles = refusals_for_good(account.customer, account.utility_id)
    if account.end_date:
        obstacles.append(f"Account {account.number} has stopped. Take an application for service.")
    for shutoff in open_shutoffs(account.premises).filter(cleared="", wrongful=False):
        if shutoff.ground == Ground.SAFETY:
            obstacles.append("The gas was shut off for safety. The hazard must be cleared first.")
        elif shutoff.account_id == account.pk and shutoff.ground not in NEEDS_NO_CLEARING:
            obstacles.append(f"{shutoff}. Staff must record that this has been put right.")
    if account.orders.filter(kind=Kind.TAMPERING, status__in=OPEN).exists():
        obstacles.append("A tampering investigation is still open.")
    return obstacles


def obstacles_for_the_customer(account: Account) -> list[str]:
    """The same obstacles, with nothing that staff wrote and no word of an investigation."""
    if not _obstacles_to_restoring(account):
        return []
    if uncleared_hazards(account.premises).exists():
        return [_("The gas is off for safety. Have the hazard put right, then call us.")]
    return [_("We need to speak with you before the gas can go back on. Please call us.")]


def reasons_against_asking(account: Account, today: date) -> list[str]:
    """Why the customer cannot simply ask for a reconnection, in words for them."""
    if account.end_date:
        return [_("This account has stopped. To have gas again, apply to start service.")]
    if account.premises.gas == Gas.ON:
        return [_("Your gas is on.")]
    if account.orders.filter(kind__in=STARTS_SERVICE | {Kind.RECONNECT}, status__in=OPEN).exists():
        return [_("A visit to turn your gas on is ordered already.")]
    reasons = obstacles_for_the_customer(account)
    if to_pay := what_restores(account, today).to_pay:
        reasons.append(_("%s must be paid first.") % format_money(to_pay))
    if not (reasons or open_shutoffs(account.premises).filter(account=account).exists()):
        reasons.append(_("Please call us to have your gas turned on."))
    return reasons


def deadline_for_payment(account: Account, paid_at: datetime) -> datetime | None:
    """When gas that is off must be back on. None if it is timed as a new service."""
    calendar = account.utility.calendar
    terms = version_on(account.utility.book.reconnection, calendar.day_of(paid_at))
    if terms is None or (first := open_shutoffs(account.premises).first()) is None:
        return None
    off_since = calendar.day_of(first.off_at)
    return deadline_after_payment(
        paid_at, off_since=off_since, is_home=is_home(account), terms=terms, calendar=calendar
    )


def deadline_for_certificate(account: Account, received_at: datetime) -> datetime | None:
    """None if a certificate received then does not restore the gas."""
    calendar, shutoff = account.utility.calendar, shutoff_for_debt(account)
    terms = version_on(account.utility.book.medical_certificates, calendar.day_of(received_at))
    if shutoff is None or terms is None or _obstacles_to_restoring(account):
        return None
    off_since = calendar.day_of(shutoff.off_at)
    return deadline_after_certificate(
        received_at, off_since=off_since, terms=terms, calendar=calendar
    )


def shutoff_for_debt(account: Account) -> Shutoff | None:
    return open_shutoffs(account.premises).filter(account=account, ground=Ground.NONPAYMENT).last()


def reconnection_fee(account: Account, today: date) -> Decimal:
    """At the rate for business hours, with its tax."""
    if not has_fee(account, _FEE, today):
        return NO_MONEY
    return account.utility.tariff.rate_fee(_FEE, today).total


def refusals_for_good(customer: Customer, utility_id: int) -> list[str]:
    shutoffs = Shutoff.objects.filter(account__customer=customer, account__utility=utility_id)
    return [
        f"{customer} is refused service for good, after tampering. {each.barred}"
        for each in shutoffs.exclude(barred="")
    ]


def _fee_up_front(account: Account, today: date, off_since: date) -> Decimal:
    fee = reconnection_fee(account, today)
    limit = reconnection_fee_limit(account, since=off_since)
    return fee if limit is None else min(fee, limit)
