"""Under which schedule a bill's gas is counted, so that it is counted once."""

from collections.abc import Sequence
from decimal import Decimal

from billing.rules.parts import Part
from common.numbers import QUANTITY_PLACES, ZERO
from common.shares import apportion
from tariffs.book import Book


def share_volume(usage: Decimal, parts: Sequence[Part], book: Book) -> list[tuple[str, Decimal]]:
    """A portion, such as an overrun, has its own gas. The rest is shared by days.

    A supply schedule prices the same gas as the delivery beside it, so it has none.
    """
    portions = [(part.schedule, part.usage or ZERO) for part in parts if part.is_portion]
    own = [part for part in parts if not part.is_portion]
    services = [book.nearest_schedule(part.schedule, part.window.start).service for part in own]
    counted = "delivery" if "delivery" in services else services[0]
    carriers = [part for part, service in zip(own, services, strict=True) if service == counted]
    rest = usage - sum(gas for _, gas in portions)
    shares = apportion(rest, [Decimal(part.window.days) for part in carriers], QUANTITY_PLACES)
    return [*zip((part.schedule for part in carriers), shares, strict=True), *portions]
