"""The words of letters about the choice of supply, and the list of suppliers."""

from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _

from billing.documents.wording import Wording, day, sender_of
from common.money import format_money
from common.paper import Block, Box, Bullets, Cell, Details, Heading, Letter, Paragraph, Table
from supply.models import ApprovedSupplier, SupplierDrop, SupplyElection, SupplyLapse
from supply.rules.elections import Cause, Choice, Option
from tariffs.book.elections import SupplyElections
from tariffs.models import Utility


def start_of_supply(
    election: SupplyElection,
    terms: SupplyElections,
    *,
    window: date | None,
    kept_until: date | None,
) -> Wording:
    why = {
        Cause.ELECTION: _("You chose this in an election that we received on %(day)s."),
        Cause.DEFAULT: _("Your supplier asked for this, in a form that we received on %(day)s."),
        Cause.DELISTING: _(
            "Your supplier is leaving our list of approved suppliers. You may choose another at "
            "any time. Ask us for the list."
        ),
    }[Cause(election.cause)]
    blocks: list[Block] = [
        Box(_("From %(day)s") % {"day": day(election.start_date)}, _supply(election.choice)),
        Paragraph(why % {"day": day(election.received_on)}),
        Paragraph(_("We go on delivering your gas. A bill that spans this date is split by days.")),
    ]
    if election.choice.is_third_party:
        limit = _(
            "We deliver only the gas that your operator brings to us. If it stops and you go on "
            "using gas, that gas is billed at the as-available rate, and we may end your service."
        )
        blocks.append(Paragraph(limit))
    if window:
        free = _("As a new customer, you may ask to change before %(day)s, if the season allows.")
        blocks.append(Paragraph(free % {"day": day(window)}))
    if kept_until:
        stay = _("This option is binding until %(day)s (%(source)s).")
        blocks.append(Paragraph(stay % {"day": day(kept_until), "source": terms.source}))
    return Wording("supply-start", _("Your gas supply is changing"), blocks)


def start_for_operator(election: SupplyElection) -> Wording:
    text = _("You are the operator for %(name)s from %(day)s") % _about(election)
    return Wording("operator-start", _("A customer's start date"), [Box(text)])


def end_for_operator(election: SupplyElection) -> Wording:
    text = _("From %(day)s you are no longer the operator for %(name)s") % _about(election)
    return Wording("operator-end", _("A customer's end date"), [Box(text)])


def withdrawal(election: SupplyElection) -> Wording:
    text = _("The change of supply for %(name)s on %(day)s will not take place") % _about(election)
    return Wording("supply-withdrawn", _("A change of supply is withdrawn"), [Box(text)])


def payment_default(drop: SupplierDrop, terms: SupplyElections) -> Wording:
    opening = _(
        "%(supplier)s told us on %(day)s that you are in default on your payments to it, and asked "
        "us to return you to our own supply (%(source)s)."
    ) % {"supplier": drop.supplier.name, "day": day(drop.received_on), "source": terms.source}
    blocks: list[Block] = [Paragraph(opening)]
    if not (security := drop.security):
        blocks.append(Box(_("We ask for no further security, so your return goes ahead")))
        return Wording("payment-default", _("Payment default notice"), blocks)
    assert security.posting.due_date
    figures = {
        _("Security"): format_money(security.amount),
        _("Still to pay"): format_money(security.posting.open_amount),
        _("Due by"): day(security.posting.due_date),
    }
    options = [
        _("Pay the security. Our supply starts on the day that it is paid in full."),
        _("Settle with your supplier, and ask it to withdraw its form."),
        _("Choose another approved supplier, or become your own operator. Ask us for the list."),
    ]
    billing = _(
        "Pay the security as you pay our bills. Payments go first to our bills for gas service. "
        "Once you return, our bill includes the gas itself. What you owe your supplier stays "
        "between you and it. Gas that you use with no supply is billed at the as-available rate, "
        "and we may then end your service."
    )
    blocks += [
        Box(_("To return to our supply, you must first pay security")),
        Details(figures),
        Heading(_("Your options")),
        Bullets(options),
        Heading(_("Payment and billing")),
        Paragraph(billing),
    ]
    return Wording("payment-default", _("Payment default notice"), blocks)


def drop_closed(drop: SupplierDrop) -> Wording:
    text = _("Our payment default notice no longer applies, and we ask for no security under it.")
    blocks: list[Block] = [Paragraph(text), Details({_("Reason"): drop.outcome})]
    return Wording("payment-default-ended", _("Your payment default notice is closed"), blocks)


def no_supply(lapse: SupplyLapse) -> Wording:
    text = _(
        "Gas that you use without a supply is as-available gas. It may be interrupted, it is "
        "billed at the as-available rate, and we may end your service. Arrange a supply at once."
    )
    box = _("No gas has been supplied for you since %(day)s") % {"day": day(lapse.start_date)}
    blocks: list[Block] = [Box(box), Details({_("What we found"): lapse.reason}), Paragraph(text)]
    return Wording("no-supply", _("You are using gas without a supply"), blocks)


def supplier_list(utility: Utility, listed: Iterable[ApprovedSupplier], today: date) -> Letter:
    rows: list[list[str | Cell]] = [
        [Cell(each.name, each.address), each.phone, each.email]
        for each in (approval.supplier for approval in listed)
    ]
    opening = _(
        "These suppliers have signed our agreement and may supply your gas. To choose one, arrange "
        "service with it and send us a signed third-party supply agreement."
    )
    table = Table([_("Supplier"), _("Phone"), _("E-mail")], rows)
    return Letter(
        sender=sender_of(utility),
        title=_("Approved third-party suppliers"),
        reference=[(_("Date"), day(today))],
        blocks=[Paragraph(opening), table] if rows else [Paragraph(_("No supplier is listed."))],
    )


def _supply(choice: Choice) -> str:
    return {
        Option.COMPANY: _("We supply your gas."),
        Option.SUPPLIER: _("%(supplier)s supplies your gas.") % {"supplier": choice.supplier},
        Option.OWN_OPERATOR: _("You buy your own gas, as your own operator."),
    }[choice.option]


def _about(election: SupplyElection) -> dict[str, str]:
    return {"name": election.account.customer.name, "day": day(election.start_date)}
