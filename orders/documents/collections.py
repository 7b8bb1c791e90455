"""The words of letters about disconnection."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.documents.wording import day
from billing.operations.charges import has_fee
from common.money import format_money
from common.paper import Block, Box, Bullets, Details, Heading, Paragraph
from orders.documents.wording import Wording
from orders.models import Case, MedicalCertificate
from orders.queries.certificates import certificates_on_offer
from orders.queries.restoring import Restoration
from orders.rules.orders import Ground
from tariffs.book import version_on
from tariffs.book.collections import MedicalCertificates


def for_nonpayment(
    account: Account,
    amount: Decimal,
    earliest: date,
    today: date,
    medical: MedicalCertificates | None,
) -> Wording:
    """`medical` is None unless the household may have a certificate."""
    return _("Notice of disconnection"), [
        _demand(amount, earliest),
        Paragraph(
            _(
                "That sum is past due for gas service. It leaves out any charge that is disputed "
                "or not regulated. If a payment of it is returned, this notice stands again."
            )
        ),
        *_ways_out(account, today, medical),
    ]


def winter_contact(
    case: Case, amount: Decimal, earliest: date, today: date, medical: MedicalCertificates | None
) -> Wording:
    reminder = _("We wrote to you on %s. In winter we write once more before we disconnect.")
    return _("Final notice of disconnection"), [
        _demand(amount, earliest),
        Paragraph(reminder % day(case.notice.date)),
        *_ways_out(case.account, today, medical),
    ]


def for_other_ground(account: Account, ground: str, reason: str, earliest: date) -> Wording:
    return _("Notice of disconnection"), [
        Box(_("Your gas may be disconnected on or after %s.") % day(earliest)),
        Details({_("Ground"): ground, _("What we found"): reason}),
        Paragraph(_("Call us before that day to put this right, or to dispute it.")),
        *map(Paragraph, _medical_advice(_certificate_terms(account, earliest))),
        *_questions(account),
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
        *_questions(account),
    ]


def payment_returned(case: Case, amount: Decimal) -> Wording:
    text = _("Your payment was returned, so our notice of disconnection of %s stands again.")
    return _("Your gas may be disconnected"), [
        Box(_("Pay %s at once to keep your gas on.") % format_money(amount)),
        Paragraph(text % day(case.notice.date)),
        *_where_to_pay(case.account),
        *_questions(case.account),
    ]


def disconnected(account: Account, ground: str, restoration: Restoration, today: date) -> Wording:
    blocks: list[Block] = [
        Box(_("Do not turn it back on yourself."), _("That is dangerous, and only we may do it.")),
        Details({_("Ground"): ground}),
        Heading(_("To have it restored")),
    ]
    if restoration.obstacles:
        blocks.append(Paragraph(_("The cause must be put right first, whatever is paid. Call us.")))
    elif not restoration.sums:
        blocks.append(Paragraph(_("Call us to ask for a reconnection.")))
    if restoration.sums:
        paid = {_("Paid since"): -restoration.paid} if restoration.paid else {}
        sums = {**restoration.sums, **paid, _("To pay"): restoration.to_pay}
        blocks.append(Details({name: format_money(amount) for name, amount in sums.items()}))
    blocks += _restoring_by_certificate(account, today) if not restoration.obstacles else ()
    blocks += _where_to_pay(account) if restoration.sums else ()
    return _("Your gas has been disconnected"), [*blocks, *_questions(account)]


def certificate_accepted(certificate: MedicalCertificate, left: int) -> Wording:
    account, last_day = certificate.account, day(certificate.last_day)
    if account.premises.gas == Gas.ON:
        promise = Box(_("Your gas will stay on through %s.") % last_day)
    else:
        promise = Box(
            _("It runs through %s.") % last_day,
            _("Your gas is off. Call us to hear whether and when this restores it."),
        )
    return _("We have your medical certificate"), [
        promise,
        Paragraph(
            _(
                "You still owe for the gas that you use. To keep it on after that day, make a "
                "payment plan with us before it."
            )
        ),
        Details({_("Further certificates allowed for now"): str(left)}),
        *_questions(account),
    ]


def _demand(amount: Decimal, earliest: date) -> Box:
    return Box(
        _("Pay %s to keep your gas on.") % format_money(amount),
        _("Otherwise it may be disconnected on or after %s.") % day(earliest),
    )


def _ways_out(
    account: Account, today: date, medical: MedicalCertificates | None
) -> Iterator[Block]:
    ways = [
        _("Call us to make a payment plan, or to ask about help with your bills."),
        *_programmes(account, today),
        _("Tell us if you dispute any part of this sum."),
        *_medical_advice(medical),
    ]
    yield from (Heading(_("If you cannot pay it all")), Bullets(ways))
    if costs := _costs_of_waiting(account, today):
        yield from (Heading(_("What it costs to wait")), Details(costs))
    yield from _where_to_pay(account)
    yield from _questions(account)


def _programmes(account: Account, today: date) -> Iterator[str]:
    book = account.utility.book
    plan = version_on(book.income_plan, today)
    if plan and account.customer_class in plan.classes:
        yield _("If your income is low, %s sets your payment by your income.") % plan.title
    order = version_on(book.reconnect_orders, today)
    if order and account.customer_class in order.classes:
        text = _("Once this season, the %(title)s asks at most %(amount)s now, with a plan.")
        yield text % {"title": order.title, "amount": format_money(order.payment)}


def _certificate_terms(account: Account, today: date) -> MedicalCertificates | None:
    """None unless the household may have another."""
    return certificates_on_offer([account], today).get(account.pk)


def _medical_advice(terms: MedicalCertificates | None) -> Iterator[str]:
    if terms:
        text = _(
            "If losing gas would endanger the health of someone who lives with you, a medical "
            "certificate keeps it on for %s days."
        )
        yield text % terms.days


def _restoring_by_certificate(account: Account, today: date) -> Iterator[Block]:
    shutoff = account.shutoffs.filter(ground=Ground.NONPAYMENT, restored_at=None).last()
    if shutoff and (terms := _certificate_terms(account, today)):
        off_since = account.utility.calendar.day_of(shutoff.off_at)
        text = _("A medical certificate that reaches us by %s restores it with nothing paid first.")
        yield Paragraph(text % day(off_since + timedelta(days=terms.restores_within_days)))


def _costs_of_waiting(account: Account, today: date) -> dict[str, str]:
    fees = {
        "field-collection": _("Paying our crew at the door"),
        "reconnection": _("Reconnection"),
        "reconnection-after-hours": _("Reconnection after hours"),
    }
    return {
        label: format_money(account.utility.tariff.rate_fee(code, today).total)
        for code, label in fees.items()
        if has_fee(account, code, today)
    }


def _where_to_pay(account: Account) -> Iterator[Block]:
    if address := account.utility.payment_address:
        yield from (Heading(_("Where to pay")), Paragraph(address))


def _questions(account: Account) -> Iterator[Block]:
    """An e-mail has no letterhead, so the phone number is given here too."""
    utility = account.utility
    texts = [utility.phone and _("Call us at %s.") % utility.phone, utility.regulator_text]
    if any(texts):
        yield Heading(_("Questions and complaints"))
        yield from map(Paragraph, filter(None, texts))
