"""The kinds of bill that a utility will issue next."""

from django.db.models import F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce, Greatest

from accounts.models import Installation, ScheduleSpan
from billing.models import Bill
from billing.rules.prospects import Prospect
from common.units import Unit
from tariffs.book import InputType
from tariffs.models import Utility

_CHOSEN = (InputType.CHOICE, InputType.FLAG)


def prospects_of(utility: Utility) -> set[Prospect]:
    bills = Bill.objects.filter(account=OuterRef("account"), status=Bill.Status.ISSUED)
    meters = Installation.objects.filter(account=OuterRef("account"))
    billed_until = Subquery(bills.order_by("-start_date").values("end_date")[:1])
    spans = (
        ScheduleSpan.objects.filter(account__utility=utility)
        .annotate(since=Coalesce(billed_until, "account__start_date"))
        .filter(Q(end_date=None) | Q(end_date__gt=F("since")))
        .filter(Q(account__end_date=None) | Q(account__end_date__gt=F("since")))
        .values(
            *("schedule", "supplier", "inputs", "since", "end_date"),
            start=Greatest("start_date", "since"),
            cycle=F("account__cycle"),
            customer_class=F("account__customer_class"),
            unit=Subquery(meters.order_by("-pk").values("meter__unit")[:1]),
        )
        .distinct()
    )
    cycles = {each.pk: each.schedule for each in utility.cycles.all()}
    chosen = {name for name, spec in utility.book.inputs.items() if spec.type in _CHOSEN}
    return {
        Prospect(
            schedule=span["schedule"],
            supplier=span["supplier"],
            choices=frozenset(
                [("class", span["customer_class"])]
                + [(name, value) for name, value in span["inputs"].items() if name in chosen]
            ),
            own=frozenset(span["inputs"]),
            unit=span["unit"] and Unit(span["unit"]),
            cycle=cycles.get(span["cycle"]),
            since=span["since"],
            start=span["start"],
            end=span["end_date"],
        )
        for span in spans.iterator()
    }
