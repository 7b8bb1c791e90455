"""Where a receipt point stands under its book."""

from datetime import date

from django.db.models import Min, QuerySet
from django.utils.text import slugify

from accounts.models import Account
from accounts.queries import in_force_on
from common.refusals import Refusal
from supply.models import Deliverer, ReceiptPoint
from supply.rules.deliverers.points import Readiness
from tariffs.book.quality import GasQuality, quality_terms_on
from tariffs.models import Utility


def terms_on(utility: Utility, day: date) -> GasQuality:
    if not utility.book.gas_quality:
        raise Refusal(f"The book of {utility} has no terms for gas that is delivered locally.")
    return quality_terms_on(utility.book.gas_quality, day)


def origin_named(utility: Utility, text: str, day: date) -> str:
    """By its code or by the filing's words, in any case."""
    terms = terms_on(utility, day)
    codes = {
        slugify(name).replace("-", ""): code
        for code, title in terms.origins.items()
        for name in (code, title)
    }
    origin = codes.get(slugify(text).replace("-", ""), text)
    terms.check_origin(origin)
    return origin


def _transports(account: Account, day: date) -> bool:
    schedules = terms_on(account.utility, day).end_user_schedules
    return account.spans.filter(in_force_on(day), schedule__in=schedules).exists()


def readiness(point: ReceiptPoint, day: date) -> Readiness:
    end_user = point.end_user
    return Readiness(
        is_barred=point.deliverer.barred_on is not None,
        bears_costs=point.bears_costs,
        studied_on=point.studied_on,
        equipped_on=point.equipped_on,
        agreement_signed_on=point.agreement_signed_on,
        has_meter=bool(point.meter),
        lacks_required_shutoff=point.shutoff_required and not point.has_shutoff,
        end_user=end_user.number if end_user else "",
        end_user_transports=end_user is not None and _transports(end_user, day),
    )


def delivering_since(deliverer: Deliverer) -> date | None:
    first: date | None = deliverer.points.aggregate(first=Min("start_date"))["first"]
    return first


def points() -> QuerySet[ReceiptPoint]:
    return ReceiptPoint.objects.select_related("deliverer__utility__edition")
