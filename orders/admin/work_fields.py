"""Reports of work and of findings, as the office and the crews fill them in."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from accounts.admin.base import NewMeterFields
from accounts.models import Meter
from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from orders.models import Order
from orders.operations.photos import MOST_PHOTO_BYTES, add_photo
from orders.queries.guard import go_ahead_covering
from orders.rules.orders import Kind, Told
from orders.rules.work import Cost, CostKind, MeterDetails, Proof, Work, fields_for

_READ = "read:"
_LONGEST_METER_NUMBER = 64
_COST_PARTS = ("description", "quantity", "unit_cost")
_SPARE_ROWS = {CostKind.LABOUR: 1, CostKind.MATERIAL: 4}
_SETS_A_METER = (Kind.METER_SET, Kind.METER_EXCHANGE)

FINDINGS: dict[str, forms.Field] = {
    "leak_test_passed": forms.NullBooleanField(
        label="Leak test",
        widget=forms.RadioSelect(choices=[(True, "Passed"), (False, "Failed"), ("", "Not made")]),
    ),
    "piping_inspected_by": fields.text(
        "Piping inspected by", required=False, help_text="Needed for a first service."
    ),
    "error_percent": fields.rate(
        "Meter's error, in percent", required=False, help_text="4 if 4% fast, -4 if 4% slow."
    ),
    "error_since": fields.day("Error began on", required=False, help_text="Only if it is known."),
    "proof": forms.ChoiceField(
        label="Proof of tampering",
        choices=[("", "None"), *choices_of(Proof)],
        required=False,
        help_text="Describe it in the notes.",
    ),
    "shut_off": fields.tick("The gas was shut off"),
    "hazard_cleared": fields.tick("An earlier hazard is cleared"),
}
"""The parts of a report that are one value each, by their names in `Work`."""


def read_name(meter_number: str) -> str:
    return _READ + meter_number


def photos_field() -> fields.Files:
    field = fields.Files(label="Photos", required=False)
    field.widget.attrs["accept"] = "image/jpeg,image/png,image/webp"
    return field


def told_field() -> forms.ChoiceField:
    choices = [(Told.ADULT.value, "An adult was told"), (Told.POSTED.value, "A notice was posted")]
    return forms.ChoiceField(
        label="How were the people there told?", choices=choices, widget=forms.RadioSelect
    )


def attach_photos(request: HttpRequest, order: Order, taken_at: datetime) -> None:
    """A bad picture gets a warning. It never holds up the work that it came with."""
    for upload in request.FILES.getlist("photos"):
        try:
            content = upload.read(MOST_PHOTO_BYTES + 1)
            add_photo(order, content, taken_at=taken_at, actor=request.user.get_username())
        except Refusal as refusal:
            messages.warning(request, f"{upload.name} was not kept. {refusal}")


class _Parts(forms.Form):
    hides_optional = True
    """What is needed depends on the job, and the operation is the judge of that."""

    def named(self, *prefixes: str) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(prefixes)]

    def insist_on(self, names: Iterable[str], why: str) -> None:
        for name in names:
            if name not in self.errors and self.cleaned_data[name] in (None, ""):
                self.add_error(name, why)


class ReadFields(_Parts):
    def ask_for_reads(self, numbers: Iterable[str]) -> None:
        """Also for any meter that was on the page when it was opened, so that no read is lost."""
        sent = [name.removeprefix(_READ) for name in self.data if name.startswith(_READ)]
        for number in (*numbers, *sent):
            if number.isprintable() and len(number) <= _LONGEST_METER_NUMBER:
                field = fields.quantity(f"Read of meter {number}", required=False)
                field.widget.attrs["inputmode"] = "decimal"
                self.fields[read_name(number)] = field

    def described_reads(self) -> dict[str, Decimal]:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        return {name.removeprefix(_READ): given[name] for name in given if name.startswith(_READ)}


class CostFields(_Parts):
    def ask_for_costs(self, known: Sequence[Cost] = ()) -> None:
        self._rows: list[tuple[CostKind, list[str]]] = []
        for kind, spare in _SPARE_ROWS.items():
            costs = [cost for cost in known if cost.kind is kind]
            sent = sum(name.startswith(kind) and name.endswith("_quantity") for name in self.data)
            for index in range(max(len(costs) + spare, sent)):
                names = [f"{kind}_{index}_{part}" for part in _COST_PARTS]
                self._rows.append((kind, names))
                self.fields.update(zip(names, _cost_fields(kind), strict=True))
                if index < len(costs):
                    values = (getattr(costs[index], part) for part in _COST_PARTS)
                    self.initial.update(zip(names, values, strict=True))

    def cost_fieldsets(self, *, folds: bool) -> Iterator[Fieldset]:
        yield Fieldset("Time", self.named(CostKind.LABOUR), folds=folds, in_threes=True)
        yield Fieldset("Materials", self.named(CostKind.MATERIAL), folds=folds, in_threes=True)

    def clean(self) -> None:
        super().clean()
        for kind, names in self._rows_in_use():
            needed = names if kind is CostKind.MATERIAL else names[1:2]
            self.insist_on(needed, "Fill this in too.")

    def described_costs(self) -> tuple[Cost, ...]:
        costs = []
        for kind, names in self._rows_in_use():
            words, quantity, unit_cost = (self.cleaned_data[name] for name in names)
            description = words or kind.capitalize()
            costs.append(
                Cost(kind=kind, description=description, quantity=quantity, unit_cost=unit_cost)
            )
        return tuple(costs)

    def _rows_in_use(self) -> list[tuple[CostKind, list[str]]]:
        return [row for row in self._rows if any(self.data.get(n, "").strip() for n in row[1])]


def _cost_fields(kind: CostKind) -> list[forms.Field]:
    is_time = kind is CostKind.LABOUR
    unit_cost = fields.rate("Hourly cost" if is_time else "Cost of each", required=False)
    if is_time:
        unit_cost.widget.attrs["placeholder"] = "The crew’s"
    return [
        fields.text("Work" if is_time else "Item", required=False),
        fields.quantity("Hours" if is_time else "Quantity", required=False),
        unit_cost,
    ]


class WorkFields(ReadFields, CostFields):
    def ask_for_work(
        self, order: Order, meters: Sequence[Meter], known: Work | None = None
    ) -> None:
        """Only what the order's kind takes. `known` is an earlier report, to be corrected."""
        self._order, taken = order, fields_for(order.kind)
        self._expects_a_meter = order.kind in _SETS_A_METER or not meters
        self.ask_for_reads([*(meter.number for meter in meters), *(known.reads if known else ())])
        self.ask_for_costs(known.costs if known else ())
        self.fields.update({n: copy.deepcopy(FINDINGS[n]) for n in FINDINGS if n in taken})
        if "new_meter" in taken:
            self._ask_for_new_meter(meters)
        self.fields["notes"] = fields.reason("Notes", required=False)
        self.fields["photos"] = photos_field()
        self.fields["done_at"] = fields.Moment(
            order.utility.calendar.zone,
            label="When it was done",
            initial=known and known.done_at,
            required=False,
            help_text="As first reported. If blank, just now." if known else "If blank, just now.",
        )
        if known:
            self._start_from(known)

    def fieldsets(self) -> Iterator[Fieldset]:
        yield Fieldset("", self.named(_READ, "other_", *FINDINGS))
        meter = self.named(*NewMeterFields.base_fields)
        yield Fieldset("New meter", meter, folds=not self._expects_a_meter)
        yield from self.cost_fieldsets(folds=True)
        yield Fieldset("The visit", self.named("notes", "photos", "done_at"))

    def clean(self) -> None:
        super().clean()
        if "new_meter" in self.fields and (self["new_meter"].data or self["start_read"].data):
            self.insist_on(NewMeterFields.base_fields, "A new meter needs this.")

    def described_work(self, now: datetime) -> Work:
        values = self.cleaned_data
        findings: dict[str, Any] = {
            name: values[name] for name in FINDINGS if values.get(name) not in (None, "")
        }
        return Work(
            done_at=self._described_time(now),
            notes=values["notes"],
            reads=self.described_reads(),
            costs=self.described_costs(),
            new_meter=self._described_meter(),
            **findings,
        )

    def _described_time(self, now: datetime) -> datetime:
        """A form's time has no seconds, which must not put the work before its go-ahead."""
        done_at: datetime = self.cleaned_data["done_at"] or now
        go_ahead = go_ahead_covering(self._order, done_at)
        return max(done_at, go_ahead.granted_at) if go_ahead else done_at

    def _ask_for_new_meter(self, old: Sequence[Meter]) -> None:
        for name, field in copy.deepcopy(NewMeterFields.base_fields).items():
            field.required = False
            self.fields[name] = field
        if old:
            self.initial.update(dials=old[0].dials, unit=old[0].unit)

    def _described_meter(self) -> MeterDetails | None:
        if not self.cleaned_data.get("new_meter"):
            return None
        details = {name: self.cleaned_data[name] for name in NewMeterFields.base_fields}
        return MeterDetails(number=details.pop("new_meter"), **details)

    def _start_from(self, work: Work) -> None:
        self.initial.update({name: getattr(work, name) for name in (*FINDINGS, "notes")})
        self.initial.update({read_name(number): value for number, value in work.reads.items()})
        if meter := work.new_meter:
            self.initial.update(meter.model_dump(), new_meter=meter.number)
