"""Work that is estimated and agreed before it is done."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Account
from billing.documents.wording import day
from common.money import format_money
from orders.models import Participant, WorkAgreement
from orders.queries.extensions import unpaid_deposit
from orders.queries.service_lines import unpaid
from orders.queries.withdrawals import may_withdraw_agreement, may_withdraw_extension
from orders.rules import extensions
from orders.rules.service_lines import Stage, WorkKind
from portal.progress.steps import Progress, Step
from portal.progress.visits import visit_notes

_TITLES = {
    WorkKind.LINE: gettext_lazy("Service line"),
    WorkKind.VALVE: gettext_lazy("Excess flow valve"),
    WorkKind.RELOCATION: gettext_lazy("Moving our pipes or equipment"),
    WorkKind.NON_STANDARD: gettext_lazy("Special construction"),
}
_TO_SIGN = gettext_lazy("To go ahead, call us to sign the agreement. Until then you owe nothing.")


def agreements_of(account: Account) -> QuerySet[WorkAgreement]:
    """Never by premises, which would bring in the last occupant's."""
    theirs = Q(gas_account=account) | Q(invoice_account=account)
    return WorkAgreement.objects.filter(theirs, customer=account.customer_id)


def of_agreement(agreement: WorkAgreement) -> Progress:
    return Progress(
        title=str(_TITLES[WorkKind(agreement.kind)]),
        address=agreement.address,
        asked_on=agreement.requested_date,
        later_steps=_steps(
            agreement.estimated_date, agreement.signed_date, agreement.completed_date
        ),
        notes=list(_about_agreement(agreement)),
        is_cancelled=agreement.stage == Stage.CANCELLED,
        may_cancel=may_withdraw_agreement(agreement),
    )


def of_extension(participant: Participant) -> Progress:
    extension = participant.extension
    is_out = participant.role != extensions.Role.APPLICANT
    is_cancelled = is_out or extension.stage == extensions.Stage.WITHDRAWN
    dates = (extension.estimate_date, participant.signed_date, extension.completed_date)
    return Progress(
        title=_("Main extension"),
        address=participant.address,
        asked_on=extension.requested_date,
        later_steps=[] if is_out else _steps(*dates),
        notes=[] if is_cancelled else list(_about_extension(participant)),
        is_cancelled=is_cancelled,
        may_cancel=may_withdraw_extension(participant),
    )


def _steps(estimated: date | None, signed: date | None, done: date | None) -> list[Step]:
    steps = ((_("Estimate ready"), estimated), (_("Agreement signed"), signed))
    return [Step(words, bool(when), when) for words, when in (*steps, (_("Work done"), done))]


def _about_agreement(agreement: WorkAgreement) -> Iterator[str]:
    if agreement.stage == Stage.REQUESTED:
        yield _("We will look at the site and work out an estimate. Asking costs nothing.")
    if agreement.stage in (Stage.ESTIMATED, Stage.SIGNED) and agreement.estimate:
        amount = format_money(agreement.estimate)
        yield _("Our estimate is %(amount)s, before any tax.") % {"amount": amount}
    if agreement.stage == Stage.ESTIMATED:
        if agreement.deposit:
            amount = format_money(agreement.deposit)
            yield _("You would pay %(amount)s before the work starts.") % {"amount": amount}
        yield str(_TO_SIGN)
    if agreement.stage == Stage.SIGNED:
        yield from visit_notes(agreement.order)
    if agreement.stage == Stage.COMPLETED and agreement.price is not None:
        amount = format_money(agreement.price)
        yield _("The work came to %(amount)s, before any tax.") % {"amount": amount}
    if agreement.invoice_account_id and (owed := unpaid(agreement)):
        yield _("%(amount)s is still to pay on our invoice.") % {"amount": format_money(owed)}


def _about_extension(participant: Participant) -> Iterator[str]:
    extension = participant.extension
    if extension.stage == extensions.Stage.REQUESTED and extension.estimate_due_date:
        due = day(extension.estimate_due_date)
        yield _("We owe you an estimate by %(day)s. Asking costs nothing.") % {"day": due}
    elif extension.stage == extensions.Stage.ESTIMATED:
        pricing, customers = extension.pricing, extension.customers
        yield _(
            "We estimate %(cost)s for the main. After the part that we pay for, %(deposit)s is "
            "left for those who applied."
        ) % {
            "cost": format_money(pricing.cost),
            "deposit": format_money(pricing.deposit(customers)),
        }
    elif extension.stage != extensions.Stage.REQUESTED:
        yield _("Your share of the cost is %(amount)s.") % {
            "amount": format_money(participant.share)
        }
    if extension.estimate_date and not participant.signed_date:
        yield str(_TO_SIGN)
    if owed := unpaid_deposit(participant):
        yield _("%(amount)s is still to pay on our invoice.") % {"amount": format_money(owed)}
    yield from visit_notes(extension.order)
