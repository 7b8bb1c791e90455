"""Checking the inputs and negotiated rates that people give against what a book declares."""

from collections.abc import Mapping
from decimal import Decimal

from common.numbers import plain, to_decimal
from common.refusals import Refusal, refuse_if_any
from tariffs.book import Book, CustomerClass, Input, InputType
from tariffs.book.mistakes import suggestion
from tariffs.rating.results import Inputs, InputValue

_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)
_CLASS = Input(label="Customer class", type=InputType.CHOICE, options=tuple(CustomerClass))


def parse_inputs(book: Book, given: Mapping[str, object]) -> dict[str, InputValue]:
    inputs, reasons = {}, []
    for name, value in given.items():
        spec = _CLASS if name == "class" else book.inputs.get(name)
        if spec is None:
            reasons.append(
                f"Book {book.name} has no input {name!r}{suggestion(name, book.inputs)}."
            )
        elif value is not None:
            try:
                inputs[name] = _parse(name, spec, value)
            except Refusal as refusal:
                reasons.extend(refusal.reasons)
    refuse_if_any(reasons)
    return inputs


def dump_inputs(inputs: Inputs) -> dict[str, str | bool]:
    """As JSON, which `parse_inputs` reads back."""
    return {
        name: plain(value) if isinstance(value, Decimal) else value
        for name, value in inputs.items()
    }


def parse_negotiated(book: Book, schedule: str, given: Mapping[str, object]) -> dict[str, Decimal]:
    versions = book.versions_of(schedule)
    riders = [rider for each in versions for code in each.riders for rider in book.riders[code]]
    negotiable = dict.fromkeys(
        code
        for version in (*versions, *riders)
        for charge in version.charges
        if charge.negotiable
        for code in charge.line_codes
    )
    rates = {code: to_decimal(value, f"The rate for {code}") for code, value in given.items()}
    refuse_if_any(
        [
            f"{code!r} is not negotiable under {schedule}, which allows: "
            f"{', '.join(negotiable) or 'none'}."
            for code in rates
            if code not in negotiable
        ]
        + [f"The rate for {code} cannot be negative." for code, rate in rates.items() if rate < 0]
    )
    return rates


def _parse(name: str, spec: Input, value: object) -> InputValue:
    word = str(value).strip().lower()
    if spec.type is InputType.FLAG:
        if word not in _FLAGS:
            raise Refusal(f"{name} must be true or false, not {value!r}.")
        return _FLAGS[word]
    if spec.type is InputType.CHOICE:
        for option in (word, word.replace(" ", "-").replace("_", "-")):
            if option in spec.options:
                return option
        raise Refusal(f"{name} must be one of {', '.join(spec.options)}, not {value!r}.")
    return spec.accept(to_decimal(value, name), name)
