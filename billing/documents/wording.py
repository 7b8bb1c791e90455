"""Dates, figures and the utility's own details, as a customer reads them."""

from datetime import date
from decimal import Decimal

from django.utils import dateformat
from django.utils.translation import gettext as _

from common.numbers import grouped
from common.paper import Sender
from common.periods import Period
from common.units import Unit
from tariffs.models import Utility


def day(value: date) -> str:
    # Translators: a date such as Feb 5, 2026, in the codes of Django's `date` filter.
    return dateformat.format(value, _("M j, Y"))


def span(period: Period) -> str:
    return _("%(start)s to %(end)s") % {"start": day(period.start), "end": day(period.end)}


def gas(quantity: Decimal, unit: str) -> str:
    return f"{grouped(quantity)} {Unit(unit).label}"


def price(rate: Decimal) -> str:
    """With every place that it has, and at least two."""
    whole, _point, fraction = grouped(abs(rate)).partition(".")
    return f"{'-' if rate < 0 else ''}${whole}.{fraction:0<2}"


def sender_of(utility: Utility) -> Sender:
    phone = utility.phone and _("Customer service %(phone)s") % {"phone": utility.phone}
    return Sender(utility.name, [each for each in (phone, utility.website, utility.email) if each])
