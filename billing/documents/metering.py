"""How a bill's quantities were arrived at: its reads, and its other determinants."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.rules.demand import DemandRule
from accounts.rules.reads import ReadType, show_register
from billing.documents import wording
from billing.models import Bill
from billing.rules.parts import Part
from billing.rules.readings import Mark, Reading
from common.numbers import ONE, QUANTITY_PLACES, grouped, round_to
from common.paper import Cell, Table
from common.periods import add_months
from tariffs.book import Input, InputType
from tariffs.rating import InputValue

_SHOWN_AS_RATES = (InputType.PRICE, InputType.FRACTION)
_MONTHS_TO_SEE_EVERY_SEASON = 12


def reads_table(bill: Bill) -> Table | None:
    if not (readings := bill.readings):
        return None
    total = (_("Total"), "", "", "", wording.gas(bill.usage, bill.unit))
    is_sum = len(readings) > 1 or readings[0].register.unit != bill.unit
    return Table(
        (_("Meter"), _("Previous read"), _("Current read"), _("Multiplier"), _("Gas used")),
        [_row(reading, readings) for reading in readings],
        figures=(1, 2, 3, 4),
        total=total if is_sum else (),
    )


def metering_notes(bill: Bill, parts: Sequence[Part]) -> list[str]:
    notes = [note for reading in bill.readings for note in _oddities(reading)]
    if not bill.stored_readings:
        notes.append(
            _("This service has no meter. It is billed on a fixed estimate of %(gas)s.")
            % {"gas": wording.gas(bill.usage, bill.unit)}
        )
    declared = bill.edition.tariff.book.inputs
    for part in parts:
        if not part.is_portion and (terms := "; ".join(_determinants(part, declared))):
            days = "" if part.window == bill.period else f"{wording.span(part.window)}. "
            notes.append(f"{days}{terms}.")
        if part.demand_explanation:
            notes.append(_("How your demand was set: %(rule)s.") % {"rule": _demand(bill, part)})
    return list(dict.fromkeys(notes))


def _demand(bill: Bill, part: Part) -> str:
    """The formula's figures are left out for as long as they may be the last occupant's.

    Those stand in for up to a year, and the ratchet may keep their result for another.
    """
    if bill.account.predecessor_id and part.demand_rule == DemandRule.FORMULA:
        rule = bill.edition.tariff.book.nearest_schedule(part.schedule, bill.priced_on).demand
        months = _MONTHS_TO_SEE_EVERY_SEASON + (rule.expires_months if rule else 0)
        if bill.start_date < add_months(bill.account.start_date, months):
            return _("By the tariff's formula, from use at this address and the coldest day")
    return part.demand_explanation


def _row(reading: Reading, readings: list[Reading]) -> list[str | Cell]:
    meter = reading.register
    factor = _("× %(factor)s correction") % {"factor": grouped(meter.correction_factor)}
    return [
        Cell(meter.number, _change_of_meter(reading, readings)),
        _read(reading.opening, meter.dials),
        _read(reading.closing, meter.dials),
        Cell(grouped(meter.multiplier), "" if meter.correction_factor == ONE else factor),
        wording.gas(round_to(reading.usage, QUANTITY_PLACES), meter.unit),
    ]


def _read(mark: Mark, dials: int) -> Cell:
    kinds: dict[str, str] = {ReadType.ESTIMATED: _("estimated"), ReadType.CUSTOMER: _("yours")}
    kind = kinds.get(mark.type, _("actual"))
    return Cell(f"{show_register(mark.value, dials)} {kind}", wording.day(mark.date))


def _change_of_meter(reading: Reading, readings: list[Reading]) -> str:
    if reading.period.end < max(each.period.end for each in readings):
        return _("Removed")
    return _("Installed") if reading.period.start > min(e.period.start for e in readings) else ""


def _oddities(reading: Reading) -> Iterator[str]:
    meter = reading.register.number
    if reading.rolled_over:
        yield _("Meter %(meter)s passed its last dial and began again at zero.") % {"meter": meter}
    for days, percent in reading.errors:
        words = (
            _("Meter %(meter)s ran %(error)s%% fast for %(days)s days; its usage is corrected.")
            if percent > 0
            else _(
                "Meter %(meter)s ran %(error)s%% slow for %(days)s days; its usage is corrected."
            )
        )
        yield words % {"meter": meter, "error": grouped(abs(percent)), "days": days}


def _determinants(part: Part, declared: dict[str, Input]) -> Iterator[str]:
    for name, spec in declared.items():
        if part.inputs.get(name) and spec.type not in _SHOWN_AS_RATES and spec.unit != "$":
            yield f"{spec.label}: {_value(part.inputs[name])} {spec.unit}".strip()


def _value(value: InputValue) -> str:
    if isinstance(value, Decimal):
        return grouped(value)
    return _("yes") if value is True else str(value)
