"""A book's rates on one day, in words for a householder."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from common.money import format_money, format_rate
from common.numbers import grouped
from tariffs.book import Book, CustomerClass, Input, InputType
from tariffs.rating.steps import MinimumStep, Price, RateStep, TaxStep, Tier
from tariffs.rules.browsing import Conditions, ListedSchedule, Listing


class Rate(NamedTuple):
    name: str
    figure: str
    per: str
    source: str
    note: str = ""


class ScheduleRates(NamedTuple):
    listed: ListedSchedule
    audience: str
    rates: list[Rate]


def schedule_rates(listing: Listing) -> list[ScheduleRates]:
    return [
        ScheduleRates(each, _audience(each), list(_rates(listing, each)))
        for each in listing.schedules
    ]


def fee_rates(listing: Listing) -> Iterator[Rate]:
    for fee, riders in listing.fees:
        figure = _("At cost") if fee.amount is None else format_money(fee.amount)
        added = ", ".join(charge.description for rider in riders for charge in rider.charges)
        note = added and _("%(taxes)s is added.") % {"taxes": added}
        yield Rate(fee.description, figure, "", fee.source, note)
    if (terms := listing.payment_terms) and (late := terms.late_charge):
        note = ngettext(
            "A bill is due %(days)s day after its date.",
            "A bill is due %(days)s days after its date.",
            terms.due_days,
        ) % {"days": terms.due_days}
        per = _("a month, on what is unpaid") if late.monthly else _("of the late bill")
        source = late.source or terms.source
        yield Rate(_("Late charge"), f"{grouped(late.percent)}%", per, source, note)


def published_rates(listing: Listing) -> Iterator[Rate]:
    for name, spec in listing.book.inputs.items():
        if name in listing.prices:
            yield Rate(spec.label, *_published(spec, listing.prices[name]), _source(listing, name))


def choice_label(book: Book, name: str) -> str:
    own = {"class": _("Kind of customer"), "season": _("Season")}
    return own.get(name) or book.inputs[name].label


def option_label(option: str | bool) -> str:
    if isinstance(option, bool):
        return _("yes") if option else _("no")
    classes: dict[str, str] = {
        CustomerClass.RESIDENTIAL: _("residential"),
        CustomerClass.COMMERCIAL: _("commercial"),
        CustomerClass.INDUSTRIAL: _("industrial"),
        CustomerClass.PUBLIC: _("public"),
    }
    return classes.get(option) or option.replace("_", " ")


def _audience(listed: ListedSchedule) -> str:
    if set(listed.schedule.classes) == set(CustomerClass):
        return ""
    return _("For these customers: %(kinds)s.") % {
        "kinds": ", ".join(map(option_label, listed.schedule.classes))
    }


def _rates(listing: Listing, listed: ListedSchedule) -> Iterator[Rate]:
    names = {
        each.step.code: each.step.tiers[0].description.partition(",")[0]
        if isinstance(each.step, RateStep)
        else each.step.description
        for each in listed.variants
    }
    for step, conditions in listed.variants:
        when = _conditions(listing.book, conditions)
        if isinstance(step, RateStep):
            for tier in step.tiers:
                yield _tier(listing, step, tier, when)
        else:
            yield _on_other_charges(listing, step, names, when)
    for title in listed.lapsed_riders:
        yield Rate(title, _("No rate in force"), "", "")


def _tier(listing: Listing, step: RateStep, tier: Tier, when: str) -> Rate:
    inputs = listing.book.inputs
    rate, how = _value(listing, tier.price)
    notes = [when, how]
    if step.blocks_times and tier.up_to is not None:
        each = {"day": _("a day"), "month": _("a month"), "bill": _("a bill")}[step.blocks_per]
        edge = {"size": grouped(tier.up_to), "name": inputs[step.blocks_times].label, "each": each}
        notes.append(_("Up to %(size)s × %(name)s %(each)s.") % edge)
    if step.factor:
        factor = {"name": inputs[step.factor.input].label, "base": grouped(step.factor.base)}
        notes.append(_("Multiplied by: %(name)s ÷ %(base)s.") % factor)
    if rate is None:
        figure, per = _("Not published"), ""
    elif step.unit == "$" and rate == 1:
        figure, per = _("At cost"), ""
    else:
        figure, per = format_rate(rate), _per(step)
    return Rate(tier.description, figure, per, step.source, " ".join(filter(None, notes)))


def _per(step: RateStep) -> str:
    if step.times and step.measure == "month":
        return _("a month per %(unit)s of demand") % {"unit": step.unit}
    by_time = {"month": _("a month"), "day": _("a day"), "bill": _("a bill")}
    return by_time.get(step.unit) or _("per %(unit)s") % {"unit": step.unit or _("unit")}


def _on_other_charges(
    listing: Listing, step: TaxStep | MinimumStep, names: dict[str, str], when: str
) -> Rate:
    def named(codes: frozenset[str]) -> dict[str, str]:
        return {"charges": ", ".join(name for code, name in names.items() if code in codes)}

    figure, per = _("Not published"), ""
    if isinstance(step, TaxStep):
        rate, how = _value(listing, step.fraction)
        if rate is not None:
            figure, per = f"{grouped(rate * 100)}%", _("of charges")
    elif isinstance(step.minimum, Price):
        rate, how = _value(listing, step.minimum)
        if rate is not None:
            figure, per = format_rate(rate), _("a month, at least")
    else:
        figure, how = "", _("The sum of any of these: %(charges)s.") % named(step.minimum)
    on = _("Applies to: %(charges)s.") % named(step.on) if step.on else ""
    return Rate(step.description, figure, per, step.source, " ".join(filter(None, (when, how, on))))


def _value(listing: Listing, price: Price) -> tuple[Decimal | None, str]:
    """The figure, if it is known, and where it comes from if not from the book."""
    if not price.names:
        return price.fixed, ""
    inputs = listing.book.inputs
    values = [listing.prices.get(name, inputs[name].default) for name in price.names]
    known = [value for value in values if isinstance(value, Decimal)]
    how = _("The lower of: %(names)s.") if len(values) > 1 else _("Set by: %(names)s.")
    how %= {"names": "; ".join(inputs[name].label for name in price.names)}
    if len(known) == len(values):
        return min(known) * price.scale, how
    if known:
        how += " " + _("At most %(rate)s.") % {"rate": format_rate(min(known) * price.scale)}
    return None, how


def _conditions(book: Book, conditions: Conditions) -> str:
    return " ".join(
        f"{capfirst(choice_label(book, name))}: {_(' or ').join(map(option_label, options))}."
        for name, options in conditions.items()
    )


def _published(spec: Input, value: Decimal) -> tuple[str, str]:
    if spec.type is InputType.FRACTION:
        return f"{grouped(value * 100)}%", ""
    if spec.unit.startswith("$/"):
        return format_rate(value), _("per %(unit)s") % {"unit": spec.unit.removeprefix("$/")}
    return grouped(value), spec.unit


def _source(listing: Listing, name: str) -> str:
    """Of the first charge that draws on it, or on the price of which it is a part."""
    wanted = {name, *(whole for whole, spec in listing.book.inputs.items() if name in spec.parts)}
    for step in (each.step for listed in listing.schedules for each in listed.variants):
        used = set(step.fraction.names) if isinstance(step, TaxStep) else set()
        if isinstance(step, RateStep):
            used.update(each for tier in step.tiers for each in tier.price.names)
            used.update([step.factor.input] if step.factor else [])
        if used & wanted:
            return step.source
    return ""
