"""Why the gas may be shut off, and what keeps it on, in words that a customer may read."""

from django.utils.translation import gettext as _

from billing.documents.wording import day
from orders.rules.guard import CERTIFICATE, UNREAD_CERTIFICATE, Protection
from orders.rules.orders import Ground


def ground_in_words(ground: Ground) -> str:
    return {
        Ground.SAFETY: _("safety"),
        Ground.TAMPERING: _("tampering"),
        Ground.REQUEST: _("a request to turn the gas off"),
        Ground.NONPAYMENT: _("nonpayment"),
        Ground.FRAUD: _("fraud"),
        Ground.NO_ACCESS: _("no access to the meter"),
        Ground.CURTAILMENT: _("overrunning a curtailment"),
        Ground.IMBALANCE: _("failure to balance"),
        Ground.NO_SUPPLY: _("failure to keep a supply"),
    }[ground]


def protection_in_words(protection: Protection) -> str:
    """Why staff placed a hold is not told."""
    if protection.name == UNREAD_CERTIFICATE:
        return _("The gas stays on while we read the medical certificate that was sent.")
    if protection.last_day is None:
        return _("Any shut-off is on hold for now.")
    if protection.name == CERTIFICATE:
        return _("A medical certificate keeps the gas on through %s.") % day(protection.last_day)
    return _("Any shut-off is on hold through %s.") % day(protection.last_day)
