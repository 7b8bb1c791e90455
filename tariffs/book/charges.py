"""Charges, and the inputs that they draw on."""

from decimal import Decimal
from enum import StrEnum
from typing import Literal, Self

from pydantic import StrictBool, model_validator

from common.numbers import round_to
from common.refusals import Refusal
from tariffs.book.figures import Figure
from tariffs.book.versions import Code, GasUnit, NonNegative, Number, Part, Places, Text


class InputType(StrEnum):
    CHOICE = "choice"
    FLAG = "flag"
    DEMAND = "demand"
    QUANTITY = "quantity"
    PRICE = "price"
    FRACTION = "fraction"
    FACTOR = "factor"

    @property
    def can_be_published(self) -> bool:
        return self in (InputType.PRICE, InputType.FRACTION, InputType.FACTOR)


class Input(Part):
    """A value that the filing leaves to the account, its history or a published series."""

    label: Text
    type: InputType
    unit: str = ""
    options: tuple[Code, ...] = ()
    default: StrictBool | Number | str | None = None
    places: Places | None = None
    signed: StrictBool = False
    parts: tuple[Code, ...] = ()
    """Other inputs whose sum stands in when this one is not given."""
    as_of: Literal["book", "bill-date", "period-end"] = "book"
    """Which published value prices a period; by default, as the book's rates change."""
    published_only: StrictBool = False
    """No account has a value of its own."""

    def rounded(self, number: Decimal) -> Decimal:
        return number if self.places is None else round_to(number, self.places)

    def accept(self, number: Decimal, name: str) -> Decimal:
        """The number as it will be used, if this input can have it."""
        rounded = self.rounded(number)
        if number < 0 and not self.signed:
            raise Refusal(f"{name} cannot be negative: {number}.")
        if self.type is InputType.FACTOR and rounded <= 0:
            raise Refusal(f"{name} must be more than zero, not {rounded}.")
        if self.type is InputType.FRACTION and rounded >= 1:
            raise Refusal(f"{name} is a fraction (0.05 for 5%), not {rounded}.")
        return rounded

    @model_validator(mode="after")
    def _can_have_its_default(self) -> Self:
        if not isinstance(self.default, Decimal):
            return self
        try:
            used = self.accept(self.default, "the default")
        except Refusal as refusal:
            raise ValueError(refusal) from None
        if used != self.default:
            raise ValueError(f"the default has more than {self.places} decimal places")
        return self


class Category(StrEnum):
    """Whose money a line is, which decides its place in the ledger."""

    DELIVERY = "delivery"
    GAS = "gas"
    RIDER = "rider"
    FEE = "fee"
    TAX = "tax"
    SUPPLIER = "supplier"


class Block(Part):
    over: Figure | None = None
    up_to: Figure | None = None
    rate: Figure
    description: Text | None = None


class Factor(Part):
    """Multiplies a line by input ÷ base before it is rounded."""

    input: Code
    base: NonNegative


class Charge(Part):
    """A rate (`per`), a tax (`percent` or `fraction`) or a minimum (`minimum`, `minimum_of`)."""

    code: Code
    description: Text
    source: Text | None = None
    category: Category | None = None
    when: dict[str, StrictBool | str | tuple[str, ...]] = {}

    per: Code | None = None
    unit: GasUnit | None = None
    rate: Figure | None = None
    blocks: tuple[Block, ...] = ()
    blocks_per: Literal["month", "day", "bill"] = "month"
    blocks_times: Code | None = None
    in_cents: StrictBool = False
    factor: Factor | None = None
    negotiable: StrictBool = False

    percent: Figure | None = None
    fraction: Figure | None = None
    minimum: Figure | None = None
    minimum_of: tuple[Code, ...] = ()
    on: Literal["all"] | tuple[Code, ...] = "all"

    @property
    def is_tax(self) -> bool:
        return self.percent is not None or self.fraction is not None

    @property
    def line_codes(self) -> list[str]:
        """Each block is a line with a code of its own."""
        if not self.blocks:
            return [self.code]
        return [f"{self.code}.{number}" for number in range(1, len(self.blocks) + 1)]
