"""What besides payment would stop a shut-off or restore the gas, for a clerk to suggest."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.queries.arrangements import arrangement_of, special_reconnections
from common.money import format_money
from orders.queries.certificates import certificates_counted
from orders.queries.restoring import shutoff_for_debt
from orders.rules.orders import NOTICED, Ground
from tariffs.book import version_on
from tariffs.book.collections import MedicalCertificates


def ways_to_stop(account: Account, today: date, ground: Ground, to_pay: Decimal) -> Iterator[str]:
    if ground not in NOTICED:
        return
    if ground is Ground.NONPAYMENT:
        yield from _ways_to_pay(account, today, to_pay)
    elif ground is Ground.NO_ACCESS:
        yield _("Letting the company read the meter.")
    else:
        yield _("Putting right what the notice names, so that it is withdrawn.")
    terms = version_on(account.utility.book.medical_certificates, today)
    if terms and (left := _certificates_left(account, today, terms)):
        text = _("A medical certificate, for %(days)s days. The household has %(left)s left.")
        yield text % {"days": terms.days, "left": left}


def _ways_to_pay(account: Account, today: date, to_pay: Decimal) -> Iterator[str]:
    if arrangement_of(account, today) is None:
        yield _("A payment plan, for as long as it is kept.")
        income_plan = version_on(account.utility.book.income_plan, today)
        if income_plan and account.customer_class in income_plan.classes:
            yield _("%s, if the household's income qualifies.") % income_plan.title
    yield from _seasons_order(account, today, to_pay)
    yield _("A dispute, or an agency's pledge, that covers the sum.")
    if account.has_tenants:
        yield _("The tenants' payment of the current bill.")


def _seasons_order(account: Account, today: date, to_pay: Decimal) -> Iterator[str]:
    """Only where it asks for less."""
    terms = version_on(account.utility.book.reconnect_orders, today)
    if terms is None or to_pay <= terms.payment or account.customer_class not in terms.classes:
        return
    uses = special_reconnections().filter(account__customer=account.customer_id)
    if not uses.filter(date__gte=terms.effective).exists():
        text = _("The %(title)s, once a season: %(amount)s of the debt now, then a plan.")
        yield text % {"title": terms.title, "amount": format_money(terms.payment)}


def _certificates_left(account: Account, today: date, terms: MedicalCertificates) -> int:
    if not account.is_residential:
        return 0
    return max(0, terms.most - len(certificates_counted(account, today, terms)))


def ways_to_restore(account: Account, today: date, to_pay: Decimal) -> Iterator[str]:
    if (shutoff := shutoff_for_debt(account)) is None:
        return
    if terms := version_on(account.utility.book.medical_certificates, today):
        off_since = account.utility.calendar.day_of(shutoff.off_at)
        last_day = off_since + timedelta(days=terms.restores_within_days)
        if today <= last_day and _certificates_left(account, today, terms):
            yield _("A medical certificate that comes by %s, with nothing paid first.") % last_day
    yield from _seasons_order(account, today, to_pay)
