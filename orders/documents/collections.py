"""The words of letters about disconnection."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.documents.wording import day
from billing.operations.charges import has_fee
from common.money import format_money
from common.paper import Block, Box, Bullets, Details, Heading, Paragraph
from orders.documents.service import Wording
from orders.models import Case, MedicalCertificate
from orders.queries.restoring import Restoration
from tariffs.book import version_on


def for_nonpayment(account: Account, amount: Decimal, earliest: date, today: date) -> Wording:
    return _("Notice of disconnection"), [
        _demand(amount, earliest),
        Paragraph(
            _(
                "That sum is past due for gas service. It leaves out any charge that is disputed "
                "or not regulated. If a payment of it is returned, this notice stands again."
            )
        ),
        *_ways_out(account, today),
    ]


def winter_contact(case: Case, amount: Decimal, earliest: date, today: date) -> Wording:
    reminder = _("We wrote to you on %s. In winter we write once more before we disconnect.")
    return _("Final notice of disconnection"), [
        _demand(amount, earliest),
        Paragraph(reminder % day(case.notice.date)),
        *_ways_out(case.account, today),
    ]


def for_other_ground(account: Account, ground: str, reason: str, earliest: date) -> Wording:
    return _("Notice of disconnection"), [
        Box(_("Your gas may be disconnected on or after %s.") % day(earliest)),
        Details({_("Ground"): ground, _("What we found"): reason}),
        Paragraph(_("Call us before that day to put this right, or to dispute it.")),
        *_regulator(account),
    ]


def to_tenants(account: Account, earliest: date) -> Wording:
    return _("Gas to this building may be disconnected"), [
        Box(_("The gas may be disconnected on or after %s.") % day(earliest)),
        Paragraph(_("The landlord has not paid for gas at %s.") % account.premises.address),
        Paragraph(
            _(
                "You can keep it on by paying the current bill. You need not pay the landlord's "
                "older debt. Call us for the amount."
            )
        ),
        *_regulator(account),
    ]


def payment_returned(case: Case, amount: Decimal) -> Wording:
    text = _("Your payment was returned, so our notice of disconnection of %s stands again.")
    return _("Your gas may be disconnected"), [
        Box(_("Pay %s at once to keep your gas on.") % format_money(amount)),
        Paragraph(text % day(case.notice.date)),
    ]


def disconnected(account: Account, ground: str, restoration: Restoration, today: date) -> Wording:
    blocks: list[Block] = [
        Box(_("Your gas has been disconnected."), _("Only we may turn it back on.")),
        Details({_("Ground"): ground}),
    ]
    if restoration.sums:
        sums = {name: format_money(amount) for name, amount in restoration.sums.items()}
        blocks += [
            Heading(_("To have it restored")),
            Details({**sums, _("To pay"): format_money(restoration.to_pay)}),
        ]
    if account.is_residential and (
        terms := version_on(account.utility.book.medical_certificates, today)
    ):
        medical = _("A medical certificate can restore it within %s days of a shut-off for debt.")
        blocks.append(Paragraph(medical % terms.restores_within_days))
    return _("Your gas has been disconnected"), [*blocks, *_regulator(account)]


def certificate_accepted(certificate: MedicalCertificate, left: int) -> Wording:
    return _("We have your medical certificate"), [
        Box(_("Your gas will stay on through %s.") % day(certificate.last_day)),
        Paragraph(
            _(
                "You still owe for the gas that you use. To keep it on after that day, make a "
                "payment plan with us before it."
            )
        ),
        Details({_("Further certificates allowed for now"): str(left)}),
    ]


def _demand(amount: Decimal, earliest: date) -> Box:
    return Box(
        _("Pay %s to keep your gas on.") % format_money(amount),
        _("Otherwise it may be disconnected on or after %s.") % day(earliest),
    )


def _ways_out(account: Account, today: date) -> Iterator[Block]:
    utility = account.utility
    ways = [_("Call us to make a payment plan, or to ask about help with your bills.")]
    ways.append(_("Tell us if you dispute any part of this sum."))
    if account.is_residential and (terms := version_on(utility.book.medical_certificates, today)):
        ways.append(
            _(
                "If losing gas would endanger the health of someone who lives with you, a medical "
                "certificate keeps it on for %s days."
            )
            % terms.days
        )
    yield from (Heading(_("If you cannot pay it all")), Bullets(ways))
    fees = {"field-collection": _("Paying our crew at the door"), "reconnection": _("Reconnection")}
    costs = {
        label: format_money(utility.tariff.rate_fee(code, today).total)
        for code, label in fees.items()
        if has_fee(account, code, today)
    }
    if costs:
        yield from (Heading(_("What it costs to wait")), Details(costs))
    if utility.payment_address:
        yield from (Heading(_("Where to pay")), Paragraph(utility.payment_address))
    yield from _regulator(account)


def _regulator(account: Account) -> Iterator[Block]:
    if text := account.utility.regulator_text:
        yield Paragraph(text)
