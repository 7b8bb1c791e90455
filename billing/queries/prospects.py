"""The kinds of bill that a utility will issue next."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce, Greatest

from accounts.models import Installation, ScheduleSpan, StipulatedSpan
from billing.models import Bill
from billing.rules.prospects import Prospect
from common.units import Unit
from tariffs.book import InputType
from tariffs.models import Utility

_CHOSEN = (InputType.CHOICE, InputType.FLAG)


def prospects_of(utility: Utility, today: date) -> set[Prospect]:
    cycles = {each.pk: each.schedule for each in utility.cycles.all()}
    chosen = {name for name, spec in utility.book.inputs.items() if spec.type in _CHOSEN}

    def prospect(span: dict[str, Any]) -> Prospect:
        inputs = span["inputs"] | (span["stipulated"] or {})
        choices = {name: inputs[name] for name in inputs.keys() & chosen}
        return Prospect(
            schedule=span["schedule"],
            supplier=span["supplier"],
            choices=frozenset({**choices, "class": span["customer_class"]}.items()),
            own=frozenset(inputs),
            unit=span["unit"] and Unit(span["unit"]),
            cycle=cycles.get(span["cycle"]),
            since=span["since"],
            start=span["start"],
            end=span["end_date"],
        )

    return set(map(prospect, _unbilled_spans(utility, today)))


def _unbilled_spans(utility: Utility, today: date) -> Iterator[Any]:
    its_own = Q(account=OuterRef("account"))
    bills = Bill.objects.filter(its_own, status=Bill.Status.ISSUED).order_by("-start_date")
    meters = Installation.objects.filter(its_own).order_by("-pk")
    stipulations = StipulatedSpan.objects.filter(
        its_own,
        Q(end_date=None) | Q(end_date__gt=OuterRef("since")),
        schedule=OuterRef("schedule"),
        start_date__lte=today,
    ).order_by("-start_date")
    return (
        ScheduleSpan.objects.filter(account__utility=utility)
        .annotate(since=Coalesce(Subquery(bills.values("end_date")[:1]), "account__start_date"))
        .filter(Q(end_date=None) | Q(end_date__gt=F("since")))
        .filter(Q(account__end_date=None) | Q(account__end_date__gt=F("since")))
        .values(
            *("schedule", "supplier", "inputs", "since", "end_date"),
            start=Greatest("start_date", "since"),
            cycle=F("account__cycle"),
            customer_class=F("account__customer_class"),
            unit=Subquery(meters.values("meter__unit")[:1]),
            stipulated=Subquery(stipulations.values("inputs")[:1]),
        )
        .distinct()
        .iterator()
    )
