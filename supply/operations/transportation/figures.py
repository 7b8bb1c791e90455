"""Each day's nomination, delivery, consumption and pipeline penalty."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.operations.records import record
from common.numbers import QUANTITY_PLACES, grouped, round_to, to_decimal
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_if_any
from supply.models import DailyFigure, TransportAgreement
from supply.operations.transportation.records import alert, lock_agreements
from supply.operations.transportation.settlements import settle_again
from supply.operations.transportation.terms import reasons_outside
from supply.rules.transportation.balancing import Figure


class NewFigures(NamedTuple):
    agreement: TransportAgreement
    date: date
    values: Mapping[Figure, Decimal]
    reason: str = ""
    """With one, they replace the day's figures."""


@transaction.atomic
def record_figures(
    entries: Sequence[NewFigures], *, from_file: bool = False, actor: str, today: date
) -> list[Outcome]:
    """Settled months that change are settled again, once for all of an agreement's entries.

    A file may be loaded again, so a figure in it that has since been corrected stays corrected.
    """
    places = defaultdict(list)
    for place, entry in enumerate(entries):
        places[entry.agreement].append(place)
    outcomes: dict[int, Outcome] = {}
    for agreement in lock_agreements(list(places)):
        own = [entries[place] for place in places[agreement]]
        try:
            results = _Recorder(agreement, own, from_file, actor, today).run()
        except Refusal as refusal:
            results = [refusal] * len(own)
        outcomes.update(zip(places[agreement], results, strict=True))
    return [outcomes[place] for place in range(len(entries))]


class _Recorder:
    def __init__(
        self,
        agreement: TransportAgreement,
        entries: list[NewFigures],
        from_file: bool,
        actor: str,
        today: date,
    ) -> None:
        self._agreement, self._entries, self._from_file = agreement, entries, from_file
        self._actor, self._today = actor, today
        self._interruptions = list(agreement.interruptions.all())
        self._new: list[DailyFigure] = []
        self._known: dict[tuple[date, str], list[DailyFigure]] = defaultdict(list)
        for each in agreement.figures.filter(date__in={e.date for e in entries}).order_by("pk"):
            self._known[each.date, each.kind].append(each)

    @transaction.atomic
    def run(self) -> list[Outcome]:
        outcomes = attempt_each(self._record, self._entries)
        DailyFigure.objects.bulk_create(self._new)
        late = [
            each
            for each in self._new
            if each.date < self._agreement.settled_until and each.kind != Figure.NOMINATED
        ]
        if late:
            since = min(each.date for each in late)
            reason = "; ".join(dict.fromkeys(each.reason or str(each) for each in late))
            settle_again(
                self._agreement, since, reason=reason, actor=self._actor, today=self._today
            )
        return outcomes

    def _record(self, entry: NewFigures) -> Stored:
        day, reason = entry.date, entry.reason.strip()
        values = {
            kind: round_to(to_decimal(value, kind), QUANTITY_PLACES)
            for kind, value in entry.values.items()
        }
        reasons = list(reasons_outside(self._agreement, day))
        reasons += [f"{kind} cannot be negative." for kind, value in values.items() if value < 0]
        if not values:
            reasons.append("Give what was nominated, delivered or consumed.")
        if day > self._today and set(values) - {Figure.NOMINATED}:
            reasons.append(f"{day} is in the future, so it can only have a nomination.")
        refuse_if_any(reasons)
        fresh = {k: v for k, v in values.items() if not self._is_known(day, k, v, reason)}
        if not reason:
            refuse_if_any([self._clash(known[-1]) for k in fresh if (known := self._known[day, k])])
        for kind, value in fresh.items():
            self._add(day, kind, value, reason)
        return Stored.ADDED if fresh else Stored.ALREADY_THERE

    def _is_known(self, day: date, kind: Figure, value: Decimal, reason: str) -> bool:
        return any(
            not each.replaced or (self._from_file and reason in ("", each.reason))
            for each in self._known[day, kind]
            if each.value == value
        )

    def _clash(self, known: DailyFigure) -> str:
        return (
            f"Account {self._agreement.account.number} already has {grouped(known.value)} as "
            f"{known.kind} on {known.date}. To correct it, give a reason."
        )

    def _add(self, day: date, kind: Figure, value: Decimal, reason: str) -> None:
        agreement, known = self._agreement, self._known[day, kind]
        if known:
            known[-1].replaced = True
            agreement.figures.filter(date=day, kind=kind, replaced=False).update(replaced=True)
            if kind != Figure.NOMINATED:
                change = f"from {grouped(known[-1].value)} to {grouped(value)}"
                summary = f"{known[-1]}: corrected {change}."
                record(agreement.account, summary, actor=self._actor, reason=reason)
        figure = DailyFigure(agreement=agreement, date=day, kind=kind.value, value=value)
        figure.entered_by, figure.reason = self._actor, reason
        known.append(figure)
        self._new.append(figure)
        if kind == Figure.CONSUMED and value:
            self._watch_interruptions(figure)

    def _watch_interruptions(self, used: DailyFigure) -> None:
        agreement = self._agreement
        for each in self._interruptions:
            if each.start_date <= used.date < (each.end_date or date.max):
                text = (
                    f"Account {agreement.account.number} used {grouped(used.value)} "
                    f"{agreement.unit_label} on {used.date}, though its service was interrupted."
                )
                topic = "Gas used during an interruption"
                alert(agreement, topic, text, key=f"interrupted:{each.pk}", today=self._today)
