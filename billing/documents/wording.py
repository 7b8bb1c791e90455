"""Dates, figures and the utility's own details, as a customer reads them."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils import dateformat
from django.utils.translation import gettext as _

from common.numbers import grouped, round_to
from common.outbox import Mail
from common.paper import Block, Sender
from common.periods import Period
from common.units import Unit
from tariffs.models import Utility

_METRIC = (Unit.M3, Unit.MJ, Unit.GJ)


class Wording(NamedTuple):
    """What a letter says, whoever it goes to."""

    kind: str
    title: str
    blocks: list[Block]


def day(value: date) -> str:
    # Translators: a date such as Feb 5, 2026, in the codes of Django's `date` filter.
    return dateformat.format(value, _("M j, Y"))


def span(period: Period) -> str:
    return _("%(start)s to %(end)s") % {"start": day(period.start), "end": day(period.end)}


def gas(quantity: Decimal, unit: str) -> str:
    return f"{grouped(quantity)} {Unit(unit).label}"


def temperature(fahrenheit: Decimal, unit: Unit) -> str:
    return f"{degrees(fahrenheit, unit)}\N{NO-BREAK SPACE}{temperature_scale(unit)}"


def degrees(fahrenheit: Decimal, unit: Unit) -> int:
    """In Celsius where gas is measured in metric units."""
    return int(round_to((fahrenheit - 32) * 5 / 9 if unit in _METRIC else fahrenheit, 0))


def temperature_scale(unit: Unit) -> str:
    return "°C" if unit in _METRIC else "°F"


def sender_of(utility: Utility) -> Sender:
    phone = utility.phone and _("Customer service %(phone)s") % {"phone": utility.phone}
    return Sender(utility.name, [each for each in (phone, utility.website, utility.email) if each])


def signed_mail(utility: Utility, *, key: str, to: str, subject: str, text: str) -> Mail:
    sender = sender_of(utility)
    return Mail(key, to, utility.email, subject, "\n".join([text, "", sender.name, *sender.lines]))
