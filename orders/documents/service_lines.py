"""The agreement for a service line, a valve or special service, and the letters about it."""

from decimal import Decimal

from django.utils.translation import gettext as _

from billing.documents.wording import day, sender_of
from common import paper
from common.money import format_money, split_evenly
from orders.models import WorkAgreement
from orders.queries.service_lines import line_terms, terms_of, valve_terms
from orders.rules.service_lines import WorkKind, incremental_cost


def agreement_letter(agreement: WorkAgreement) -> paper.Letter:
    estimate = agreement.estimate
    assert estimate is not None
    assert agreement.estimated_date
    words = {WorkKind.LINE: _line, WorkKind.VALVE: _valve}.get(WorkKind(agreement.kind), _special)
    signers = [_("Applicant")]
    if agreement.kind == WorkKind.LINE:
        signers.append(_("Owner of the premises"))
    signers.append(_("For %(company)s") % {"company": agreement.utility.name})
    address = agreement.mailing_address or agreement.address
    return paper.Letter(
        sender=sender_of(agreement.utility),
        addressee=[agreement.name, *paper.address_lines(address)],
        reference=[
            (_("Agreement"), str(agreement.pk)),
            (_("Estimate of"), day(agreement.estimated_date)),
            (_("Tariff"), terms_of(agreement).source),
        ],
        title=_("%(work)s agreement") % {"work": agreement.get_kind_display()},
        blocks=[
            *words(agreement, estimate),
            paper.Signatures([label for signer in signers for label in (signer, _("Date"))]),
        ],
    )


def monthly_payments(amount: Decimal, months: int) -> str:
    each = _(" or ").join(map(format_money, sorted(set(split_evenly(amount, months)))))
    return _("%(months)s of %(each)s, with no interest") % {"months": months, "each": each}


def cancellation(agreement: WorkAgreement, reason: str) -> list[paper.Block]:
    text = _("The work at %(address)s will not go ahead.") % {"address": agreement.address}
    blocks: list[paper.Block] = [paper.Paragraph(text), paper.Paragraph(reason)]
    if agreement.signed_date and agreement.deposit:
        blocks.append(paper.Paragraph(_("We will refund what you have paid toward it.")))
    return blocks


def refund_due(workings: dict[str, str], refund: Decimal) -> list[paper.Block]:
    title = _("We will refund %(amount)s.") % {"amount": format_money(refund)}
    return [paper.Details(workings), paper.Box(title, _("The work cost less than you had paid."))]


def moved_to_bill(agreement: WorkAgreement, amount: Decimal) -> list[paper.Block]:
    text = _(
        "%(amount)s for your excess flow valve is unpaid after %(days)s days. It will be on your "
        "next gas bill, and is now subject to the same penalties and disconnection procedures "
        "as that bill (%(source)s). Please pay it to this account."
    )
    terms = valve_terms(agreement)
    facts = {"amount": format_money(amount), "days": terms.days_to_pay, "source": terms.source}
    return [paper.Paragraph(text % facts)]


def _details(agreement: WorkAgreement, figures: dict[str, str]) -> paper.Details:
    work = {_("Place"): agreement.address, _("Work"): agreement.description}
    return paper.Details(work | figures)


def _line(agreement: WorkAgreement, cost: Decimal) -> list[paper.Block]:
    figures = {_("Cost of the line"): format_money(cost)}
    points = [_("The applicant pays the whole cost, as it is stated here.")]
    notice = _(
        "The line remains the company's property. The company may come onto the premises to "
        "repair, maintain, survey or replace it, and for other reasonable purposes."
    )
    if agreement.months:
        figures[_("Monthly payments")] = monthly_payments(cost, agreement.months)
        points += [
            _(
                "Payments begin once the line is laid. They are part of the applicant's gas bill, "
                "and service may be disconnected if they are not paid."
            ),
            _("If the premises change owner, the applicant must then pay the whole balance."),
        ]
        notice += " " + _(
            "Any balance falls due from the applicant when ownership is transferred. A change of "
            "tenant does not make it due. Give a copy of this agreement to any buyer."
        )
    else:
        points.append(_("It is paid in one sum, before the work begins."))
    if line_terms(agreement).winter_months:
        points.append(_("The company need not lay a line in winter, or across a paved street."))
    points.append(_("The owner of the premises must sign this agreement."))
    box = paper.Box(_("Notice to later owners."), notice)
    return [_details(agreement, figures), paper.Bullets(points), box]


def _valve(agreement: WorkAgreement, estimate: Decimal) -> list[paper.Block]:
    terms = valve_terms(agreement)
    figures = {
        _("Estimated cost"): format_money(estimate),
        _("Deposit (%(percent)s%%)") % {"percent": terms.deposit_percent}: format_money(
            agreement.deposit
        ),
    }
    points = [
        _("The company will install the valve on a date that both agree."),
        _("The applicant pays the actual cost, with any tax. It may differ from the estimate."),
        _("The deposit is due on signing, and the balance when the work is complete."),
        _("If the deposit is more than the charge, the rest is refunded."),
    ]
    warning = _(
        "it goes on the next gas bill, and is then subject to the same penalties and "
        "disconnection procedures as that bill."
    )
    title = _("If the balance is not paid within %(days)s days:") % {"days": terms.days_to_pay}
    return [_details(agreement, figures), paper.Bullets(points), paper.Box(title, warning)]


def _special(agreement: WorkAgreement, estimate: Decimal) -> list[paper.Block]:
    figures = {_("Estimated cost"): format_money(estimate)}
    who_pays = _("The applicant pays the company's actual cost of the relocation.")
    if agreement.kind == WorkKind.NON_STANDARD:
        extra = incremental_cost(estimate, agreement.standard_cost)
        figures[_("Cost by common practice")] = format_money(agreement.standard_cost)
        figures[_("Estimated incremental cost")] = format_money(extra)
        who_pays = _("The applicant pays the actual cost, less the cost by common practice.")
    points = [who_pays, _("It is invoiced on completion, and may differ from the estimate.")]
    if agreement.franchise:
        points = [
            _("The company bears the cost, under: %(terms)s") % {"terms": agreement.franchise}
        ]
    return [_details(agreement, figures), paper.Bullets(points)]
