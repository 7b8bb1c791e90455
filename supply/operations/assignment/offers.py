"""Recording what suppliers have posted."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.db import transaction

from common.db.locks import lock_bulk_work
from common.numbers import QUANTITY_PLACES, plain, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from supply.models import Offer, Supplier
from supply.operations.assignment.retail_rate import frozen_offers, publish_month, republish
from supply.operations.assignment.suppliers import note_supplier
from supply.queries.assignment.offers import lowest_offers
from supply.queries.assignment.participation import Roster, offer_counts
from supply.rules.assignment.cycle_months import first_of_month, month_name, service_month
from supply.rules.assignment.participation import terms_on
from supply.rules.assignment.retail_rate import what_changes
from tariffs.models import Utility


class NewOffer(NamedTuple):
    supplier: Supplier
    month: date
    price: Decimal


@transaction.atomic
def record_offers(
    offers: list[NewOffer], *, actor: str, today: date, revive: bool = False
) -> list[Outcome]:
    """Those of a supplier that does not take part are kept, and count for nothing.

    A withdrawn offer stays withdrawn when its file is loaded again, unless `revive` is set.
    """
    lock_bulk_work(shared=False)
    offers = [each._replace(month=first_of_month(each.month)) for each in offers]
    outcomes = attempt_each(partial(_record, actor=actor, today=today, revive=revive), offers)
    touched: dict[Utility, set[date]] = defaultdict(set)
    for offer, outcome in zip(offers, outcomes, strict=True):
        if outcome is Stored.ADDED:
            touched[offer.supplier.utility].add(offer.month)
    for utility, months in touched.items():
        republish(utility, months, actor=actor, today=today)
    return outcomes


@transaction.atomic
def withdraw_offer(offer: Offer, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    lock_bulk_work(shared=False)
    live = Offer.objects.filter(pk=offer.pk, withdrawn="")
    if not live.update(withdrawn=f"By {actor} on {today}: {reason}"):
        raise Refusal(f"{offer} has been withdrawn already.")
    _keep_frozen_prices(offer, f"Withdrawing {offer}", actor=actor, today=today)
    note_supplier(offer.supplier, f"Withdrew {offer}.", actor=actor, reason=reason)
    republish(offer.supplier.utility, [offer.month], actor=actor, today=today)


@transaction.atomic
def _record(new: NewOffer, *, actor: str, today: date, revive: bool) -> Stored:
    terms_on(new.supplier.utility.book, new.month)
    if new.price <= 0:
        raise Refusal(f"price must be more than zero, not {plain(new.price)}.")
    if new.price != round_to(new.price, QUANTITY_PLACES):
        raise Refusal(f"price has more than {QUANTITY_PLACES} decimal places: {new.price}.")
    known = Offer.objects.filter(**new._asdict())
    if (known.filter(withdrawn="") if revive else known).exists():
        return Stored.ALREADY_THERE
    offer = Offer.objects.create(**new._asdict(), entered_by=actor)
    _keep_frozen_prices(offer, str(offer), actor=actor, today=today)
    return Stored.ADDED


def _keep_frozen_prices(offer: Offer, deed: str, *, actor: str, today: date) -> None:
    """Refuses what has just been done to an offer, if it would change a month that was billed."""
    supplier, month, cycle = offer.supplier, offer.month, service_month(offer.month)
    utility = supplier.utility
    if (before := frozen_offers(utility, month)) is None:
        return
    if supplier.name not in before and not offer_counts(supplier, month):
        return
    after = {**before, **lowest_offers([supplier], month)}
    if change := what_changes(terms_on(utility.book, cycle).median, before, after):
        raise Refusal(
            f"{deed} would {change}, but that month is frozen: "
            f"bills of {month_name(cycle)} have used its prices."
        )
    publish_month(utility, month, after, Roster(utility), actor=actor, today=today)
