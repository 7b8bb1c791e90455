"""What was stored with a bill, priced at present rates and at proposed ones."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from billing.rules.parts import Part
from billing.rules.rerating import Billed, Lines
from common.money import NO_MONEY
from common.refusals import Refusal
from tariffs.book import Book
from tariffs.rating import Inputs, Line, Tariff, dump_inputs, parse_inputs
from tariffs.rating.fixed import FixedTariff

# A year of such lines still adds up within the database's integers.
_LARGEST_LINE = Decimal(10) ** 10


class Comparison(NamedTuple):
    present: Lines
    proposed: Lines

    def totals(self) -> tuple[Decimal, Decimal]:
        present, proposed = (sum((line.amount for _, line in side), NO_MONEY) for side in self)
        return present, proposed


class RateCase:
    """Both books go through the same steps, so that only a difference between them can show."""

    def __init__(self, present: Book, proposed: Book, day: date | None) -> None:
        """With a day, every bill takes its rates. Without one, each takes those of its dates."""
        self._present: Tariff = FixedTariff(present, day) if day else Tariff(present)
        self._proposed: Tariff = FixedTariff(proposed, day) if day else Tariff(proposed)
        self._expiring = FixedTariff(present, day - timedelta(days=1)) if day else self._present

    def replay(self, bill: Billed, customer_class: str) -> Comparison:
        def price(tariff: Tariff, part: Part) -> list[Line]:
            return part.rate(tariff, bill.period, bill.usage, bill.unit, bill.priced_on).lines

        parts = [without_defaults(part, bill.tariff.book) for part in bill.parts]
        return self.compare(parts, customer_class, price)

    def compare(
        self,
        parts: Sequence[Part],
        customer_class: str,
        price: Callable[[Tariff, Part], list[Line]],
    ) -> Comparison:
        def lines(tariff: Tariff, side: str) -> Lines:
            try:
                return [
                    (part.schedule, _checked(line))
                    for part in parts
                    for line in price(tariff, _as_read_by(tariff.book, part, customer_class))
                ]
            except Refusal as refusal:
                raise Refusal(f"At {side} rates: {' '.join(refusal.reasons)}") from None

        try:
            present = lines(self._present, "present")
        except Refusal:
            # A draft may renew rates that run out on the eve of its own.
            present = lines(self._expiring, "present")
        return Comparison(present, lines(self._proposed, "proposed"))


def without_defaults(part: Part, book: Book) -> Part:
    """A price that its book supplied by default is a rate like any other, which may change."""
    own = {
        name: value
        for name, value in part.inputs.items()
        if name not in part.published or value != book.inputs[name].default
    }
    return part._replace(inputs=own)


def _as_read_by(book: Book, part: Part, customer_class: str) -> Part:
    """A book may have dropped an input or one of its options, or begun to ask for the class."""
    known: Inputs = {n: v for n, v in part.inputs.items() if n in book.inputs or n == "class"}
    return part._replace(inputs={"class": customer_class} | parse_inputs(book, dump_inputs(known)))


def _checked(line: Line) -> Line:
    if abs(line.amount) >= _LARGEST_LINE:
        raise Refusal(f"{line.description} comes to more than a bill can hold.")
    return line
