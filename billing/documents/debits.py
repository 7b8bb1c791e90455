"""What a customer agrees to when they pay from a bank, and what they are told afterwards."""

from decimal import Decimal

from django.utils.translation import gettext as _

from billing.documents.wording import Wording, day
from billing.models import Authorization, Debit
from billing.rules.debits.amounts import NOTICE
from common.money import format_money
from common.paper import Block, Details, Paragraph
from tariffs.models import Utility


def terms_once(utility: Utility) -> str:
    return _(
        "I authorize %(utility)s to debit this bank account once, for this amount, on or after "
        "the payment date. I am entitled to use the account. I can cancel, online or by calling, "
        "until the payment is sent to the bank. If it is returned for insufficient funds, a fee "
        "may be added to my gas account."
    ) % {"utility": utility.name}


def terms_of_autopay(utility: Utility) -> str:
    return _(
        "I authorize %(utility)s to debit this bank account for the amount due on each bill, "
        "including anything past due, on or after its due date, and for no more than any limit "
        "that I set. I am entitled to use the account. I will be told each amount at least "
        "%(days)s days ahead. This lasts until I stop it, online or by calling, which I can do "
        "until a payment is sent to the bank. If one is returned for insufficient funds, a fee "
        "may be added to my gas account."
    ) % {"utility": utility.name, "days": NOTICE.days}


def payment_arranged(debit: Debit) -> Wording:
    if debit.payment_id:
        opening = _("Thank you. Your payment counts from today, and will leave your bank shortly.")
    else:
        opening = _("Your payment is scheduled. It will count as paid by the date below.")
    blocks = [Paragraph(opening), _particulars(debit), *_agreed(debit.authorization)]
    return Wording("debit", _("Your payment of %(amount)s") % _figures(debit), blocks)


def payment_cancelled(debit: Debit) -> Wording:
    text = _("This payment is cancelled, and will not be taken. What it was for is still to pay.")
    return Wording(
        "debit-cancelled", _("Your payment is cancelled"), [Paragraph(text), _particulars(debit)]
    )


def autopay_started(autopay: Authorization, *, left_to_pay: Decimal) -> Wording:
    blocks: list[Block] = [Paragraph(_("We will tell you each amount before we take it."))]
    if left_to_pay > 0:
        text = _("Autopay begins with your next bill. Please pay the %(amount)s now due yourself.")
        blocks.append(Paragraph(text % {"amount": format_money(left_to_pay)}))
    return Wording("autopay-started", _("Autopay is on"), [*blocks, *_agreed(autopay)])


def autopay_stopped(autopay: Authorization) -> Wording:
    text = _(
        "We will take no more automatic payments from your bank account (%(bank)s), apart from "
        "any already sent to the bank. Please pay anything that you owe another way."
    ) % {"bank": autopay.bank_account}
    return Wording("autopay-stopped", _("Autopay is off"), [Paragraph(text)])


def autopay_coming(debit: Debit, *, over_cap: Decimal) -> Wording:
    text = _(
        "Autopay will take %(amount)s from your bank on or after %(day)s. It counts as paid on "
        "time. If you owe less by then, we will take less."
    )
    blocks = [Paragraph(text % _figures(debit)), _particulars(debit), *_over_cap(over_cap)]
    return Wording("autopay-coming", _("Autopay will take %(amount)s") % _figures(debit), blocks)


def autopay_held(debit: Debit, *, over_cap: Decimal) -> Wording:
    text = _(
        "The amount due is much higher than usual, so we are checking it before autopay takes "
        "anything. If it is right, we will tell you, and take %(amount)s no sooner than %(day)s. "
        "It will count as paid on time. If it looks wrong to you, please call us."
    )
    blocks = [Paragraph(text % _figures(debit)), *_over_cap(over_cap)]
    return Wording("autopay-held", _("We are checking your bill before autopay"), blocks)


def autopay_at_its_cap(over_cap: Decimal) -> Wording:
    return Wording("autopay-capped", _("Autopay has reached your limit"), _over_cap(over_cap))


def payment_returned(
    debit: Debit, *, fee: Decimal | None, is_blocked: bool, stopped_autopay: bool
) -> Wording:
    figures = {_("The bank's reason"): debit.ending, _("Fee"): format_money(fee) if fee else ""}
    opening = _(
        "Your bank returned this payment, so what it paid is owed again. Please pay it now."
    )
    blocks: list[Block] = [Paragraph(opening), Details({**_particulars(debit).values, **figures})]
    if is_blocked:
        blocks.append(Paragraph(_("We cannot take payments from that bank account any more.")))
    if stopped_autopay:
        blocks.append(Paragraph(_("Autopay is off. You can set it up again online.")))
    return Wording("debit-returned", _("Your bank returned a payment"), blocks)


def _over_cap(amount: Decimal) -> list[Block]:
    text = _("Another %(amount)s is due, over the limit that you set. Please pay that yourself.")
    return [Paragraph(text % {"amount": format_money(amount)})] if amount > 0 else []


def _agreed(authorization: Authorization) -> list[Block]:
    return [Paragraph(_("You agreed to this:")), *map(Paragraph, authorization.words.split("\n"))]


def _figures(debit: Debit) -> dict[str, str]:
    return {"amount": format_money(debit.amount), "day": day(debit.draw_date)}


def _particulars(debit: Debit) -> Details:
    return Details(
        {
            _("Amount"): format_money(debit.amount),
            _("Payment date"): day(debit.date),
            _("Bank account"): str(debit.authorization.bank_account),
            _("Confirmation number"): debit.reference,
        }
    )
