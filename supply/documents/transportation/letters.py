"""The words of letters to a transportation customer."""

from datetime import date

from django.utils.translation import gettext as _

from billing.documents.wording import day, gas
from common.paper import Details, Paragraph
from common.periods import month_of
from orders.documents.wording import Wording
from supply.models import Settlement, TransportAgreement, TransportInterruption
from supply.rules.dates import last_day
from supply.rules.transportation.meters import Difference
from supply.rules.transportation.settlements import terms_for_month
from tariffs.book.transportation import Transportation


def ending_letter(agreement: TransportAgreement, terms: Transportation, reason: str) -> Wording:
    why = Details({_("Reason"): reason, _("Tariff"): terms.source})
    if (end := agreement.end_date) is None:
        text = _("Your transportation agreement no longer has an end, and renews as before.")
        return _("Your transportation agreement goes on"), [Paragraph(text), why]
    schedule = agreement.utility.book.nearest_schedule(terms.returns_to, end).title
    text = _(
        "Your transportation agreement ends on %(end)s. From that day your account is on "
        "%(schedule)s. Please tell your supplier to stop its deliveries."
    ) % {"end": day(end), "schedule": schedule}
    return _("The end of your transportation agreement"), [Paragraph(text), why]


def interruption_letter(interruption: TransportInterruption) -> Wording:
    text = _("We cannot carry your gas from %(day)s. Please use none until we tell you otherwise.")
    return _("Your transportation service is interrupted"), [
        Paragraph(text % {"day": day(interruption.start_date)}),
        Details({_("Reason"): interruption.reason}),
    ]


def resumption_letter(start: date) -> Wording:
    text = _("We can carry your gas again from %(day)s.") % {"day": day(start)}
    return _("Your transportation service resumes"), [Paragraph(text)]


def required_letter(agreement: TransportAgreement, month: date, start: date) -> Wording:
    source = terms_for_month(agreement.utility.book, month).source
    text = _(
        "Your deliveries and your use were out of balance in %(month)s by more than %(source)s "
        "allows. From %(day)s you therefore take monthly balancing service, which your bill will "
        "show. You must still keep deliveries and use in step."
    ) % {"month": f"{month:%B %Y}", "source": source, "day": day(start)}
    return _("Monthly balancing is now required"), [Paragraph(text)]


def work_off_words(settlement: Settlement) -> str:
    return _(
        "The surplus of %(gas)s is past the tolerance. Deliver less than you use to work it off by "
        "%(day)s. We will buy what is then still past the tolerance, below the index."
    ) % {
        "gas": gas(settlement.closing, settlement.agreement.unit),
        "day": day(last_day(month_of(month_of(settlement.month).end))),
    }


def work_off_letter(settlement: Settlement) -> Wording:
    return _("A surplus of gas to work off"), [Paragraph(work_off_words(settlement))]


def difference_words(difference: Difference, agreement: TransportAgreement) -> str:
    """For staff."""
    (start, end), unit = difference.period, agreement.unit
    return (
        f"From {start} to {end} the meter billed {gas(difference.billed, unit)}, but the daily "
        f"figures add up to {gas(difference.reported, unit)}. Correct the days or the read."
    )
