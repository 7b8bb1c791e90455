"""The words of letters about who supplies a customer's gas."""

from datetime import date
from decimal import Decimal

from billing.documents.wording import day
from common.money import format_rate
from common.numbers import grouped
from common.paper import Block, Box, Bullets, Details, Heading, Paragraph
from orders.documents.wording import Wording
from supply.models import Supplier, SupplierRate
from supply.rules.assignment.changes import Cause
from supply.rules.assignment.cycle_months import month_name
from tariffs.book.supplier_assignment import Commodity, SupplierAssignment

_DELIVERY_GOES_ON = "We still deliver your gas, read your meter and answer emergencies."


def assignment(terms: SupplierAssignment, cause: Cause, rate: SupplierRate, start: date) -> Wording:
    supplier, name = rate.supplier, terms.assigned.name
    why = {
        Cause.ASSIGNED: f"You chose no supplier, so we have assigned one under the {name}.",
        Cause.SUPPLIER_LEFT: f"Your supplier no longer serves the {name}, so we have assigned "
        "another.",
        Cause.DRAWN: f"Once a year, customers who have had one {name} supplier for "
        f"{terms.reassignment.after_months} months are reassigned at random.",
    }
    cycle = f"Price on bills of {month_name(rate.rate.service_month)}"
    blocks: list[Block] = [
        Box(f"From {day(start)}, {supplier} supplies your gas"),
        Paragraph(f"{why[cause]} {_DELIVERY_GOES_ON}"),
        Details({**_contact(supplier), cycle: _per_mcf(rate.price)}),
        Paragraph(
            "The price changes each month. It is the lower of your supplier's lowest posted "
            "offer and the median of all such offers. It appears on our bill, with any sales tax."
        ),
        Heading("Your choices"),
        Paragraph("You cannot choose an assigned supplier, but you may leave at any time, free:"),
        Bullets(
            [
                f"{terms.contract.name}, with a supplier that you choose",
                f"{terms.aggregation.name}, if your community has one",
                f"{terms.elective.name}, if you use up to "
                f"{grouped(terms.customers.elective_up_to_mcf)} Mcf a year",
            ]
        ),
    ]
    return "Your gas supplier", blocks


def confirmation(
    terms: SupplierAssignment,
    commodity: Commodity,
    supplier: Supplier | None,
    start: date,
    agreed: Decimal | None = None,
) -> Wording:
    blocks: list[Block] = [
        Box(f"From {day(start)}, your gas comes under the {terms.option(commodity).name}"),
        Paragraph(f"We make no charge for the change. {_DELIVERY_GOES_ON}"),
    ]
    if supplier:
        blocks.append(Details({**_contact(supplier), "Price": _per_mcf(agreed)}))
    if commodity is Commodity.STANDARD:
        limits = terms.customers
        blocks.append(
            Paragraph(
                f"A business that uses over {grouped(limits.over_mcf)} Mcf a year and makes no "
                f"other choice is assigned a supplier after {limits.standard_periods} billing "
                f"periods, under the {terms.assigned.name}."
            )
        )
    blocks.append(Paragraph("If this is not what you expected, please tell us at once."))
    return "Your gas supply is changing", blocks


def cancellation(start: date) -> Wording:
    box = Box(f"The change to your gas supply from {day(start)} is cancelled")
    return "Your gas supply is not changing", [box, Paragraph("It goes on as it was.")]


def _contact(supplier: Supplier) -> dict[str, str]:
    return {"Supplier": supplier.name, "Phone": supplier.phone, "E-mail": supplier.email}


def _per_mcf(rate: Decimal | None) -> str:
    return "" if rate is None else f"{format_rate(rate)} per Mcf"
