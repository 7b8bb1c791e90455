"""Each cause of a change in a bill, in a sentence with its figures."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from billing.documents import charges, wording
from billing.queries.differences import Comparison
from billing.rules.differences import Cause, PriceChange, Unknown
from common.money import format_rate
from common.numbers import grouped, round_to

_MOST_PRICES_NAMED = 3


def describe(cause: Cause, comparison: Comparison) -> tuple[str, str]:
    """Its name and its sentence."""
    name, sentence = {
        Cause.DAYS: (_("Days"), _days),
        Cause.WEATHER: (_("Weather"), _weather),
        Cause.USAGE: (_("Usage"), _usage),
        Cause.DEMAND: (_("Demand and other quantities"), _demand),
        Cause.PRICE: (_("Price"), _price),
    }[cause]
    return name, sentence(comparison)


def _days(comparison: Comparison) -> str:
    then, now = comparison.earlier.bill.period.days, comparison.later.bill.period.days
    if then == now:
        words = ngettext("Both bills cover %(now)s day.", "Both bills cover %(now)s days.", now)
    else:
        words = ngettext(
            "This bill covers %(now)s day, and the earlier one covered %(then)s.",
            "This bill covers %(now)s days, and the earlier one covered %(then)s.",
            now,
        )
    return words % {"now": now, "then": then}


def _weather(comparison: Comparison) -> str:
    earlier, later, difference = comparison
    if earlier.temperature is None or later.temperature is None:
        return _(
            "We do not have the temperatures for both periods, so any effect of the weather is "
            "counted under usage."
        )
    gas = difference.gas[Cause.WEATHER]
    if difference.unknown is Unknown.HISTORY:
        words = _(
            "It averaged %(now)s, against %(then)s, but we have too little of your history to say "
            "what that did, so it is counted under usage."
        )
    elif gas > 0:
        words = _("It averaged %(now)s, against %(then)s, so heating took about %(gas)s more.")
    elif gas < 0:
        words = _("It averaged %(now)s, against %(then)s, so heating took about %(gas)s less.")
    else:
        words = _("It averaged %(now)s, against %(then)s, which made no difference to your use.")
    return words % {
        "now": wording.temperature(later.temperature, later.billed.unit),
        "then": wording.temperature(earlier.temperature, later.billed.unit),
        "gas": _about(gas, comparison),
    }


def _usage(comparison: Comparison) -> str:
    gas = comparison.difference.gas[Cause.USAGE]
    if comparison.difference.unknown:
        more = _("Allowing for the days, you used about %(gas)s more.")
        less = _("Allowing for the days, you used about %(gas)s less.")
        same = _("You used the same amount of gas a day.")
    else:
        more = _("Allowing for the days and the weather, you used about %(gas)s more.")
        less = _("Allowing for the days and the weather, you used about %(gas)s less.")
        same = _("Allowing for the days and the weather, you used the same amount of gas.")
    return (more if gas > 0 else less) % {"gas": _about(gas, comparison)} if gas else same


def _about(gas: Decimal, comparison: Comparison) -> str:
    size = abs(gas)
    shown = round_to(size, 0 if size >= 100 else 1) or round_to(size, -size.adjusted())
    return wording.gas(shown, comparison.earlier.billed.unit)


def _demand(comparison: Comparison) -> str:
    sentences, billed = [], comparison.earlier.billed
    for determinant, figures in comparison.difference.determinants.items():
        if spec := billed.tariff.book.inputs.get(determinant.name):
            label, unit = spec.label, spec.unit
        else:
            label = _("Gas under %(title)s") % {"title": billed.titles[determinant.schedule]}
            unit = billed.unit.label
        then, now = (f"{grouped(round_to(figure, 2))} {unit}".strip() for figure in figures)
        sentences.append(_went(label, then, now))
    return " ".join(dict.fromkeys(sentences))


def _price(comparison: Comparison) -> str:
    if sentences := list(dict.fromkeys(_price_changes(comparison))):
        return " ".join(sentences)
    if comparison.difference.amounts[Cause.PRICE]:
        return _("The rates are the same, but they were applied differently. Compare the bills.")
    return _("Your prices did not change.")


def _price_changes(comparison: Comparison) -> Iterator[str]:
    earlier, later, difference = comparison
    then, now = earlier.billed.titles, later.billed.titles
    if then.keys() != now.keys():
        yield _("This bill is under %(now)s, and the earlier one was under %(then)s.") % {
            "now": " + ".join(now.values()),
            "then": " + ".join(then.values()),
        }
    yield from map(_price_change, difference.prices[:_MOST_PRICES_NAMED])
    if (others := len(difference.prices) - _MOST_PRICES_NAMED) > 0:
        words = ngettext("%(count)s other rate changed.", "%(count)s other rates changed.", others)
        yield words % {"count": others}


def _price_change(change: PriceChange) -> str:
    name, unit = charges.name_of(change.line), change.line.unit
    then, now = _rates(change.before, unit), _rates(change.after, unit)
    if not now:
        return _("%(name)s is no longer charged.") % {"name": name}
    if unit != "$":
        unit = {"month": _("month"), "day": _("day"), "bill": _("bill")}.get(unit, unit)
        now = _("%(rate)s per %(unit)s") % {"rate": now, "unit": unit}
    if not then:
        return _("%(name)s is new, at %(now)s.") % {"name": name, "now": now}
    return _went(name, then, now)


def _rates(rates: list[Decimal], unit: str) -> str:
    shown = (f"{grouped(each * 100)}%" if unit == "$" else format_rate(each) for each in rates)
    words = _("a mix of %(rates)s") if len(rates) > 1 else "%(rates)s"
    return words % {"rates": _(" and ").join(shown)}


def _went(name: str, then: str, now: str) -> str:
    return _("%(name)s went from %(then)s to %(now)s.") % {"name": name, "then": then, "now": now}
