"""The words of letters about service."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.documents.wording import day
from common.money import format_money
from common.numbers import plain
from common.paper import Block, Box, Details, Paragraph
from orders.documents.wording import Wording
from orders.models import MeterTest


def meter_test_result(test: MeterTest, tolerance: Decimal, difference: Decimal) -> Wording:
    figures = {"error": plain(abs(test.error_percent)), "amount": format_money(abs(difference))}
    result = _("%(error)s%% slow") if test.error_percent < 0 else _("%(error)s%% fast")
    charge = test.order.charges.exclude(posting=None).first()
    blocks: list[Block] = [
        Box(_("Your meter is accurate.") if test.accurate else _("Your meter was not accurate.")),
        Details(
            {
                _("Meter"): test.meter.number,
                _("Tested on"): day(test.date),
                _("Result"): result % figures if test.error_percent else _("No error"),
                _("Counts as accurate"): _("Within %s%% either way") % plain(tolerance),
                _("Charge for the test"): (
                    format_money(charge.posting.amount) if charge and charge.posting else _("None")
                ),
            }
        ),
    ]
    if not test.accurate:
        blocks.append(Paragraph(_("We replace such a meter at our own cost.")))
    if difference < 0:
        owed = _(
            "We overcharged you by %(amount)s, and have credited it. You may have it refunded."
        )
        blocks.append(Paragraph(owed % figures))
    elif difference > 0:
        owing = _("Your corrected bills come to %(amount)s more. They show what is due, and when.")
        blocks.append(Paragraph(owing % figures))
    return _("The result of your meter test"), blocks


def owner_asked_for_shutoff(account: Account, earliest: date) -> Wording:
    return _("Gas to this building will be turned off"), [
        Box(_("The gas may be turned off on or after %s.") % day(earliest)),
        Paragraph(_("The owner of %s has asked us to stop the gas.") % account.premises.address),
        Paragraph(_("To keep it on, apply for service in your own name before that day.")),
    ]
