"""The words of notices that interrupt a contract's demand."""

from datetime import datetime
from decimal import Decimal

from billing.documents.wording import day
from common.numbers import grouped
from common.paper import Box, Details, Paragraph
from orders.documents.wording import Wording
from supply.models import ContractDay, ContractInterruption
from supply.queries.contracts import unit_of


def interruption(notice: ContractInterruption, firm_demand: Decimal) -> Wording:
    unit = unit_of(notice.contract, ContractDay.Kind.VOLUME)
    limit = firm_demand if notice.limit is None else notice.limit
    allowed = f"no more than {grouped(limit)} {unit} a day" if limit else "no gas"
    details = {
        "Notice given": _moment(notice, notice.issued_at),
        "Until": _moment(notice, notice.ends_at) if notice.ends_at else "Further notice",
        "Firm contract demand": f"{grouped(firm_demand)} {unit} a day",
        "Cause": notice.cause,
    }
    scope = (
        "Service up to your firm contract demand is not affected."
        if notice.limit is None
        else "This is an event for which your service contract lets us cut firm service."
    )
    box = Box(f"From {_moment(notice, notice.starts_at)}, take {allowed}")
    return "Notice of interruption", [box, Details(details), Paragraph(scope)]


def resumption(notice: ContractInterruption) -> Wording:
    which = f"The interruption from {_moment(notice, notice.starts_at)}"
    if notice.ends_at and notice.ends_at > notice.starts_at:
        return "End of interruption", [Box(f"{which} ends at {_moment(notice, notice.ends_at)}")]
    return "Interruption called off", [Box(f"{which} will not take place")]


def _moment(notice: ContractInterruption, moment: datetime) -> str:
    local = moment.astimezone(notice.contract.account.utility.calendar.zone)
    return f"{local:%H:%M %Z} on {day(local.date())}"
