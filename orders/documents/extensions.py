"""The agreement to extend a main, its feasibility study, and the letter that brings a refund."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _

from billing.documents.wording import day, sender_of
from common.money import format_money
from common.numbers import ZERO, grouped
from common.paper import (
    Block,
    Box,
    Bullets,
    Cell,
    Details,
    Heading,
    Letter,
    Paragraph,
    Signatures,
    Table,
    letters_pdf,
)
from orders.documents.wording import Wording
from orders.models import FeasibilityStudy, MainExtension, Participant
from orders.rules.extensions import monthly_cost


def agreement_pdf(extension: MainExtension) -> bytes:
    """A copy for each applicant, since each premises' owner signs."""
    dated = day(extension.agreed_date) if extension.agreed_date else _("When all have signed")
    title, reference = _("Main extension agreement"), [(_("Dated"), dated)]
    return letters_pdf(
        [_paper(extension, title, list(_agreement(e)), reference) for e in extension.applicants]
    )


def study_pdf(study: FeasibilityStudy) -> bytes:
    extension, rate = study.extension, study.extension.annual_rate
    parts = [(label, _percent(part)) for label, part in study.parts.items()]
    blocks: list[Block] = [
        _figures(extension),
        Heading(_("Embedded cost of service")),
        Table((_("Part"), _("A year")), parts, [1], (_("Total"), _percent(rate))),
        Paragraph(
            _(
                "A monthly payment is the applicant's share of the net cost, times %(rate)s, "
                "divided by 12. Each later customer on the main takes the cost of %(feet)s feet "
                "off the shares, until nothing is left."
            )
            % {"rate": _percent(rate), "feet": extension.terms.free_feet}
        ),
    ]
    if rows := [
        (e.address, *map(format_money, (e.share, monthly_cost(e.share, rate), e.monthly_payment)))
        for e in extension.applicants.filter(pays_monthly=True)
    ]:
        headers = (_("Premises"), _("Share"), _("At first"), _("After credits"))
        blocks += [Heading(_("Monthly payments")), Table(headers, rows, [1, 2, 3])]
    if study.basis:
        blocks += [Heading(_("Basis")), Paragraph(study.basis)]
    title, reference = _("Economic feasibility study"), [(_("Dated"), day(study.date))]
    return letters_pdf([_paper(extension, title, blocks, reference)])


def refund_letter(depositor: Participant, amount: Decimal) -> Wording:
    extension = depositor.extension
    assert extension.refund_until
    text = _("Another customer has connected to the main at %(place)s, which you helped pay for.")
    figures = {
        _("Your refund"): format_money(amount),
        _("Still on deposit"): format_money(depositor.standing),
        _("Last day for refunds"): day(extension.refund_until),
    }
    blocks: list[Block] = [Paragraph(text % {"place": extension.place}), Details(figures)]
    return _("A refund of your main extension deposit"), blocks


def refund_withdrawn_letter(depositor: Participant, amount: Decimal, *, owed: Decimal) -> Wording:
    text = _(
        "We recorded a connection to the main at %(place)s by mistake, and are sorry. "
        "The refund that we gave you for it goes back on deposit."
    )
    figures = {
        _("Refund withdrawn"): format_money(amount),
        _("Now on deposit"): format_money(depositor.standing),
    }
    if owed > 0:
        figures[_("To be repaid to us")] = format_money(owed)
    blocks: list[Block] = [Paragraph(text % {"place": depositor.extension.place}), Details(figures)]
    return _("A correction to your main extension deposit"), blocks


def _paper(
    extension: MainExtension, title: str, blocks: list[Block], reference: list[tuple[str, str]]
) -> Letter:
    number = (_("Extension"), extension.reference or str(extension.pk))
    sender = sender_of(extension.utility)
    return Letter(sender=sender, title=title, blocks=blocks, reference=[number, *reference])


def _agreement(applicant: Participant) -> Iterator[Block]:
    extension = applicant.extension
    yield Details(
        {
            _("Applicant"): applicant.name,
            _("Premises"): applicant.address,
            _("Meter and point of delivery"): applicant.meter_location or _("To be agreed"),
        }
    )
    yield _figures(extension, applicant)
    yield Heading(_("Terms"))
    yield Bullets(list(_terms(applicant)))
    if extension.special_terms:
        yield from (Heading(_("Special terms")), Paragraph(extension.special_terms))
    if applicant.pays_monthly:
        notice = _(
            "The monthly payment stays with these premises, and is billed to whoever is the "
            "customer there. The applicant must tell prospective and later owners of its terms "
            "and conditions."
        )
    else:
        notice = _(
            "Later owners owe nothing under this agreement. Any refund goes to the applicant who "
            "made the deposit, even after a sale."
        )
    yield Box(_("Notice to later owners."), notice)
    yield Signatures(
        [
            _("Owner of the premises, and date"),
            _("For %(name)s, and date") % {"name": extension.utility.name},
        ]
    )


def _figures(extension: MainExtension, applicant: Participant | None = None) -> Table:
    pricing, customers = extension.pricing, extension.customers
    net = pricing.deposit(customers)
    length = _("%(feet)s feet at %(place)s") % {
        "feet": grouped(pricing.feet),
        "place": extension.place,
    }
    free = _("%(count)s × %(feet)s feet") % {"count": customers, "feet": pricing.free_feet}
    rows: list[tuple[str | Cell, str]] = [
        (Cell(_("Estimated cost"), length), format_money(pricing.cost)),
        (Cell(_("Free footage"), free), format_money(net - pricing.cost)),
    ]
    total = (_("Net cost"), format_money(net))
    if applicant:
        shared = sum(each.share for each in extension.applicants)
        funding = extension.project.funding if hasattr(extension, "project") else 0
        changes = {
            _("Special terms"): shared + funding - net,
            _("Funded by the development rider"): -funding,
            _("Other applicants' shares"): applicant.share - shared,
        }
        rows += [(label, format_money(Decimal(each))) for label, each in changes.items() if each]
        total = (_("The applicant's share"), format_money(applicant.share))
    return Table((_("The extension"), _("Amount")), rows, [1], total)


def _terms(applicant: Participant) -> list[str]:
    extension = applicant.extension
    terms, share = extension.terms, applicant.share
    values = {
        **dict(terms),
        "share": format_money(share),
        "payment": format_money(monthly_cost(share, extension.annual_rate or ZERO)),
        "winter": ", ".join(str(MONTHS[month]) for month in terms.winter_months),
    }
    return [clause % values for clause in _clauses(applicant)]


def _clauses(applicant: Participant) -> Iterator[str]:
    extension = applicant.extension
    yield _(
        "The company will extend its main under its tariff (%(source)s), and the applicant will "
        "take gas at the applicable rate. No pipe is laid until the owner has signed and the "
        "meter's location is agreed."
    )
    if applicant.pays_monthly:
        yield _(
            "The applicant pays %(payment)s a month for %(monthly_months)s months, or until the "
            "cost enters the company's rates if that is sooner. It is part of the gas bill, and "
            "service may be disconnected if it is not paid."
        )
        yield _(
            "Each later customer on this main earns a credit for %(free_feet)s feet, up to the "
            "whole payment. Laterals and further extensions earn none. The feasibility study is "
            "available on request."
        )
    elif applicant.share:
        yield _("The applicant deposits %(share)s before construction. It bears no interest.")
        if extension.refundable:
            yield _(
                "Each customer who taps this main within %(refund_years)s years of this agreement "
                "earns the depositors what they would have saved had that customer joined it, up "
                "to the amount deposited. Laterals and further extensions earn nothing. What is "
                "left then becomes the company's."
            )
        else:
            yield _("Under the special terms, later taps earn no refund.")
    if extension.terms.winter_months:
        yield _("The company need not build in these months: %(winter)s.")


def _percent(fraction: Decimal) -> str:
    return f"{grouped(fraction * 100)}%"
