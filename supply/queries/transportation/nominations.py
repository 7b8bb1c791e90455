"""The gas of their own that transportation customers bring on a day."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from accounts.queries import in_force_on
from common.numbers import QUANTITY_PLACES, ZERO
from common.refusals import Refusal
from common.shares import apportion
from common.units import Unit, approximate
from supply.models import DailyFigure, GroupMember, TransportAgreement
from supply.queries.transportation.months import published_by, ufg_by_day
from supply.rules.transportation.balancing import Day, Figure
from supply.rules.transportation.prices import Published


def own_gas(needs: Mapping[int, Decimal], day: date, unit: Unit) -> dict[int, Decimal]:
    """By account, less unaccounted-for gas: as delivered, or until that is known as nominated.

    A group whose members all have a figure shares the total by what each needs.
    """
    live = TransportAgreement.objects.filter(in_force_on(day), account__in=list(needs))
    kinds = (Figure.NOMINATED, Figure.DELIVERED)
    figures = DailyFigure.objects.filter(agreement__in=live, date=day, kind__in=kinds)
    related = figures.filter(replaced=False).select_related("agreement__account__utility__edition")
    ordered = sorted(related, key=lambda each: kinds.index(each.kind))
    if not (latest := {each.agreement.account_id: each for each in ordered}):
        return {}
    published = published_by(ordered[0].agreement.utility)
    brought = {key: _net(figure, published, unit) for key, figure in latest.items()}
    groups = defaultdict(list)
    members = GroupMember.objects.filter(in_force_on(day), agreement__in=live)
    for group, key in members.values_list("group", "agreement__account").order_by("pk"):
        groups[group].append(key)
    for keys in groups.values():
        if all(key in brought for key in keys):
            pool, weights = sum((brought[key] for key in keys), ZERO), [needs[key] for key in keys]
            brought.update(zip(keys, apportion(pool, weights, QUANTITY_PLACES), strict=True))
    return brought


def _net(figure: DailyFigure, published: Published, unit: Unit) -> Decimal:
    agreement, day = figure.agreement, figure.date
    try:
        ufg = ufg_by_day(agreement, [day], published)[day]
    except Refusal:
        ufg = ZERO  # An emergency cannot wait for a price.
    return approximate(Day(day, figure.value, ufg, ZERO).net, Unit(agreement.unit), unit)
