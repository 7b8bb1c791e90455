"""What one account has used. Nothing here looks at its premises' other occupants."""

from decimal import Decimal
from typing import NamedTuple

from accounts.models import Account
from accounts.queries import climates, station_of
from accounts.rules.weather import Climate
from billing.queries.balances import live_bills
from common.periods import Period
from common.units import Unit


class Metered(NamedTuple):
    period: Period
    quantity: Decimal
    unit: Unit
    estimated: bool
    charges: Decimal | None = None
    """None for what an earlier system billed."""
    bill: int | None = None


def usage_history(account: Account, *, latest: int | None = None) -> list[Metered]:
    """Oldest first: what an earlier system billed, then each bill that stands."""
    history = []
    for past in account.past_usage.order_by("start_date"):
        # An old system's last day may be this one's first.
        period = Period(past.start_date, min(past.end_date, account.start_date))
        if period.days > 0 and (past.end_date - account.start_date).days <= 1:
            history.append(Metered(period, past.quantity, Unit(past.unit), past.estimated))
    bills = live_bills(account).defer("stored_readings", "stored_parts").reverse()[:latest]
    history += [
        Metered(bill.period, bill.usage, Unit(bill.unit), bill.estimated, bill.total, bill.pk)
        for bill in reversed(list(bills))
    ]
    return history[-latest:] if latest else history


def climate_of(account: Account) -> Climate:
    station = station_of(account)
    return climates([station])[station]
