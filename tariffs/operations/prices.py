from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.numbers import plain
from common.outcomes import Outcome, Stored, attempt_each
from common.periods import Period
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
    if price.end_date:
        raise Refusal(f"{price} was worked out from suppliers' offers. Correct those instead.")
    live = Price.objects.filter(pk=price.pk, withdrawn="")
    if not live.update(withdrawn=f"By {actor} on {today}: {reason}"):
        raise Refusal(f"{price} has been withdrawn already.")


@transaction.atomic
def publish_for_period(
    utility: Utility,
    series: Collection[str],
    period: Period,
    values: Mapping[tuple[str, str], Decimal],
    *,
    actor: str,
    today: date,
) -> None:
    """Makes these values, by series and supplier, the only ones of their series in the period.

    They lapse at its end, so that a later bill is held and never takes a stale price.
    """
    live = utility.prices.filter(
        series__in=series, effective_date__gte=period.start, effective_date__lt=period.end
    ).filter(withdrawn="")
    wanted, outdated = dict(values), []
    for price in live:
        key = (price.series, price.supplier)
        if (price.effective_date, price.end_date, price.value) == (*period, wanted.get(key)):
            del wanted[key]
        else:
            outdated.append(price.pk)
    live.filter(pk__in=outdated).update(withdrawn=f"By {actor} on {today}: Worked out again")
    Price.objects.bulk_create(
        Price(
            utility=utility,
            series=name,
            supplier=supplier,
            effective_date=period.start,
            end_date=period.end,
            value=value,
            entered_by=actor,
        )
        for (name, supplier), value in wanted.items()
    )


def _check(price: NewPrice) -> None:
    book = price.utility.book
    series = [name for name, spec in book.inputs.items() if spec.type.can_be_published]
    if price.series not in series:
        raise Refusal(
            f"Unknown series {price.series!r}: {book.name} publishes {', '.join(series) or 'none'}."
        )
    parse_inputs(book, {price.series: price.value})
    day = price.effective_date
    holding = price.utility.prices.filter(effective_date__lte=day, end_date__gt=day, withdrawn="")
    if holding.filter(series=price.series).exists():
        raise Refusal(
            f"On {day}, {price.series} is worked out from suppliers' offers. Correct those instead."
        )
