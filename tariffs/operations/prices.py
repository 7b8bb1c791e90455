from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.numbers import plain
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from tariffs.models import Price, Utility
from tariffs.rating import parse_inputs


class NewPrice(NamedTuple):
    utility: Utility
    series: str
    effective_date: date
    value: Decimal
    supplier: str = ""


def publish_price(price: NewPrice, *, actor: str) -> Stored:
    _check(price)
    stored, is_new = Price.objects.get_or_create(
        utility=price.utility,
        series=price.series,
        supplier=price.supplier,
        effective_date=price.effective_date,
        withdrawn="",
        defaults={"value": price.value, "entered_by": actor},
    )
    if stored.value != price.value:
        raise Refusal(
            f"{stored} is already {plain(stored.value)}, not {plain(price.value)}. "
            "If that is a mistake, withdraw it under Prices first."
        )
    return Stored.ADDED if is_new else Stored.ALREADY_THERE


@transaction.atomic
def publish_prices(prices: list[NewPrice], *, actor: str) -> list[Outcome]:
    """For a file, which may be loaded again: a price that was withdrawn stays withdrawn."""

    def publish(price: NewPrice) -> Stored:
        if Price.objects.filter(**price._asdict()).exists():
            return Stored.ALREADY_THERE
        return publish_price(price, actor=actor)

    return attempt_each(publish, prices)


def withdraw_price(price: Price, *, reason: str, actor: str, today: date) -> None:
    """Issued bills keep their own copy; rebill them to apply a corrected price."""
    require_reason(reason)
    live = Price.objects.filter(pk=price.pk, withdrawn="")
    if not live.update(withdrawn=f"By {actor} on {today}: {reason}"):
        raise Refusal(f"{price} has been withdrawn already.")


def _check(price: NewPrice) -> None:
    book = price.utility.book
    series = [name for name, spec in book.inputs.items() if spec.type.can_be_published]
    if price.series not in series:
        raise Refusal(
            f"Unknown series {price.series!r}: {book.name} publishes {', '.join(series) or 'none'}."
        )
    parse_inputs(book, {price.series: price.value})
