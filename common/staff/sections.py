"""The parts of a record's page. Cells are text, which is escaped, or made by the helpers here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, ClassVar, Literal

from django.db import models
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import urlencode

from common.charts import BarChart
from common.money import format_money
from common.numbers import grouped

Tone = Literal["plain", "active", "good", "warning", "bad"]


@dataclass
class Details:
    """Labelled values. Those that are empty are left out."""

    template: ClassVar[str] = "common/sections/details.html"
    title: str
    values: dict[str, object]

    def shown(self) -> list[tuple[str, str]]:
        return [(label, text) for label, value in self.values.items() if (text := show(value))]


@dataclass
class Grid:
    """A table. A header that ends in `>` marks a column of figures, set to the right."""

    template: ClassVar[str] = "common/sections/grid.html"
    title: str
    headers: Sequence[str]
    rows: Iterable[Sequence[object]]
    empty: str = ""
    """What to say when there are no rows. Without it, the section is left out."""
    more: str = ""
    is_alarming: bool = False

    def columns(self) -> list[tuple[str, bool]]:
        return [(header.rstrip(">"), header.endswith(">")) for header in self.headers]

    def shown(self) -> list[list[tuple[str, bool]]]:
        figures = [is_figure for _, is_figure in self.columns()]
        return [list(zip(map(show, row), figures, strict=True)) for row in self.rows]


@dataclass
class Notice:
    template: ClassVar[str] = "common/sections/notice.html"
    text: str
    tone: Tone = "plain"
    points: Sequence[str] = ()


@dataclass
class Included:
    """A section that is a template of its own."""

    template: str
    context: dict[str, Any] = field(default_factory=dict)


Section = Details | Grid | Notice | Included


def show(value: object) -> str:
    match value:
        case None:
            return ""
        case str():
            return value
        case bool():
            return "Yes" if value else "No"
        case datetime():
            return timezone.localtime(value).strftime("%Y-%m-%d %H:%M %Z")
        case date():
            return unbroken(value.isoformat())
        case Decimal():
            return grouped(value)
        case models.Model():
            return link(value)
    return str(value)


def money(amount: Decimal | None) -> str:
    return "" if amount is None else unbroken(format_money(amount))


def unbroken(text: str) -> str:
    return format_html('<span class="gw-unbroken">{}</span>', text)


def badge(text: object, tone: Tone = "plain") -> str:
    return format_html('<span class="gw-badge gw-{}">{}</span>', tone, text)


def anchor(url: str, text: object) -> str:
    return format_html('<a class="gw-link" href="{}">{}</a>', url, text)


def link(record: models.Model, text: object = None) -> str:
    return anchor(page_url(record), record if text is None else text)


def link_if_allowed(request: HttpRequest, record: models.Model, text: object = None) -> str:
    """Plain text for a person who may not open the record."""
    if request.user.has_perm(f"{record._meta.app_label}.view_{record._meta.model_name}"):
        return link(record, text)
    return str(record if text is None else text)


def record_url(record: models.Model) -> str:
    """What the addresses of a record's jobs and further pages begin with."""
    return f"{list_url(type(record))}{record.pk}/"


def page_url(record: models.Model) -> str:
    meta = record._meta
    return reverse(f"admin:{meta.app_label}_{meta.model_name}_change", args=[record.pk])


def list_url(model: type[models.Model], **filters: object) -> str:
    url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
    return f"{url}?{urlencode(filters)}" if filters else url  # type: ignore[arg-type]


def chart(bars: BarChart) -> Included:
    return Included("common/sections/chart.html", {"chart": bars})


def source(title: str, text: str) -> Included:
    return Included("common/sections/source.html", {"title": title, "text": text})
