"""Reading a row of the accounts table. Billing loads it, since it may carry a balance."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

from accounts.loaders.base import ACCOUNT, METER
from accounts.models import Customer, Premises
from accounts.operations.meters import NewMeter
from accounts.operations.opening import NewAccount
from accounts.operations.schedules import Terms
from common.numbers import ONE
from common.refusals import Refusal
from common.tables import Column, Row
from common.tables.columns import header_key
from common.units import parse_unit
from tariffs.book import Book, CustomerClass, Input, InputType
from tariffs.loaders import UTILITY
from tariffs.models import Utility
from tariffs.rating import parse_inputs

_CLASSES = {spelling: each for each in CustomerClass for spelling in (each.value, each.value[:3])}
_WORDY_INPUTS = (InputType.CHOICE, InputType.FLAG)

COLUMNS = (
    ACCOUNT,
    Column(
        "name",
        synonyms=("customer name", "account name", "full name", "customer"),
        help="The customer's",
    ),
    Column(
        "address",
        synonyms=("service address", "premises", "street address"),
        help="Where the gas is used",
    ),
    UTILITY,
    Column(
        "schedule",
        synonyms=("rate schedule", "rate", "tariff"),
        help="Its code or title in the book",
    ),
    Column("class", synonyms=("customer class", "rate class"), help=", ".join(CustomerClass)),
    replace(METER, help="The meter's number; blank for unmetered service"),
    Column(
        "dials",
        synonyms=("number of dials", "digits"),
        help="How many digits the register has",
        numeric=True,
    ),
    Column(
        "multiplier",
        synonyms=("meter multiplier", "mult"),
        help="Units of gas for each one on the register; usually 1",
        numeric=True,
    ),
    Column("unit", synonyms=("units", "uom", "meter unit"), help="The meter's: ccf, mcf, m3, ..."),
    Column(
        "start_date",
        synonyms=("start", "service start", "move in date", "move in"),
        help="The day of the last read that was billed elsewhere, or of moving in",
    ),
    Column(
        "start_read",
        synonyms=("start reading", "initial read", "opening read"),
        help="What the register showed on start_date",
        numeric=True,
    ),
    Column(
        "correction_factor",
        False,
        ("pressure factor",),
        help="For pressure and temperature; 1 if blank",
        numeric=True,
    ),
    Column("unmetered_usage", False, help="A month's fixed estimate", numeric=True),
    Column("cycle", False, ("billing cycle", "bill cycle"), help="Created if it is new"),
    Column("read_day", False, help="A new cycle's day of the month"),
    Column("route", False, ("reading route",), help="Created if it is new"),
    Column("route_order", False, ("sequence",), "The place on the route"),
    Column("email", False, ("email address",), help="For bills and notices"),
    Column("phone", False, ("telephone", "phone number"), help="A telephone number"),
    Column(
        "mailing_address",
        False,
        ("billing address",),
        help="Where mail goes, if not to the address",
    ),
    Column("paperless", False, help="Yes or no"),
    Column("customer_number", False, ("customer id",), help="Joins one owner's accounts"),
    Column("county", False, help="The county of the premises"),
    Column("station", False, ("weather station",), "If not the utility's weather station"),
    Column("supplier", False, help="Whose published prices apply"),
    Column("negotiated", False, help="Rates by line: distribution.1=0.12 customer=5"),
)


def input_columns(utilities: Iterable[Utility]) -> list[Column]:
    """One for each input of each installed book."""
    taken = {column.name for column in COLUMNS}
    columns = {
        name: Column(name, False, help=_help(spec), numeric=spec.type not in _WORDY_INPUTS)
        for utility in utilities
        for name, spec in utility.book.inputs.items()
        if name not in taken and not spec.published_only
    }
    return list(columns.values())


def _help(spec: Input) -> str:
    values = "yes or no" if spec.type is InputType.FLAG else ", ".join(spec.options) or spec.unit
    words = f"{spec.label} ({values})" if values else spec.label
    if spec.type.can_be_published:
        return f"{words}. Leave it blank unless the account is never to take the published one"
    return words


def parse_account(row: Row, utility: Utility, start_date: date) -> NewAccount:
    route_order = row.integer("route_order") if row.has("route_order") else 0
    if not 0 <= route_order < 10**9:
        raise Refusal(f"route_order is out of range: {route_order}.")
    return NewAccount(
        number=row.identifier("account"),
        utility=utility,
        customer=Customer(
            number=_code(row, "customer_number"),
            name=row.text("name"),
            mailing_address=row.text("mailing_address", default="", max_length=300),
            email=row.text("email", default=""),
            phone=row.text("phone", default="", max_length=40),
        ),
        premises=Premises(
            address=row.text("address", max_length=300),
            county=row.text("county", default="", max_length=64),
            weather_station=_code(row, "station"),
            route_order=route_order,
        ),
        customer_class=row.choice("class", _CLASSES),
        start_date=start_date,
        terms=_terms(row, utility),
        meter=_meter(row) if row.has("meter") else None,
        unmetered_usage=row.decimal("unmetered_usage") if row.has("unmetered_usage") else None,
        cycle=_code(row, "cycle"),
        read_day=row.integer("read_day") if row.has("read_day") else None,
        route=_code(row, "route"),
        paperless=row.has("paperless") and row.flag("paperless"),
    )


def _code(row: Row, name: str) -> str:
    return row.identifier(name) if row.has(name) else ""


def _meter(row: Row) -> NewMeter:
    return NewMeter(
        number=row.identifier("meter"),
        dials=row.integer("dials"),
        unit=parse_unit(row.text("unit")),
        multiplier=row.decimal("multiplier"),
        correction_factor=row.decimal("correction_factor") if row.has("correction_factor") else ONE,
        start_read=row.decimal("start_read"),
    )


def _schedule(written: str, book: Book) -> str:
    """Its code, from the code or the title however they are spaced."""
    if written in book.schedules:
        return written
    key = header_key(written)
    codes = [
        code
        for code, versions in book.schedules.items()
        if key in (header_key(code), header_key(versions[-1].title))
    ]
    return codes[0] if len(codes) == 1 else written


def _terms(row: Row, utility: Utility) -> Terms:
    readers: dict[InputType, Callable[[str], object]] = {
        InputType.CHOICE: row.text,
        InputType.FLAG: row.flag,
        InputType.FRACTION: row.fraction,
    }
    given = {
        name: readers.get(spec.type, row.decimal)(name)
        for name, spec in utility.book.inputs.items()
        if not spec.published_only and row.has(name)
    }
    pairs = (each.partition("=") for each in row.text("negotiated", default="").split())
    return Terms(
        schedule=_schedule(row.text("schedule"), utility.book),
        inputs=parse_inputs(utility.book, given),
        negotiated={code: rate for code, _, rate in pairs},
        supplier=_code(row, "supplier"),
    )
