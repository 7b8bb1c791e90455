"""The words of letters to a deliverer."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from billing.documents.wording import day
from common.numbers import grouped
from common.paper import Block, Box, Details, Paragraph, Table
from supply.models.deliverers import ReceiptPoint, Stoppage
from supply.models.deliveries import MeterChart


class Letter(NamedTuple):
    title: str
    blocks: Sequence[Block]


def acceptance(point: ReceiptPoint, start: date) -> Letter:
    terms = (
        "The gas must meet the tariff's quality specifications, and be monitored and tested at "
        "your expense. We have no obligation to buy it, or to arrange for its purchase."
    )
    box = Box(f"We accept your gas at {point} from {day(start)}")
    return Letter(f"Gas accepted at {point}", [box, Paragraph(terms)])


def refusal(stoppage: Stoppage) -> Letter:
    limit, point = stoppage.daily_limit, stoppage.point
    refused = f"more than {grouped(limit)} Mcf a day" if limit else "your gas"
    return Letter(
        f"Deliveries refused at {point}",
        [
            Box(f"From {day(stoppage.start_date)} we do not accept {refused} at {point}"),
            Details({"Reason": stoppage.reason}),
            Paragraph("Tell us when the cause is put right. We will write when you may resume."),
        ],
    )


def resumption(point: ReceiptPoint, start: date) -> Letter:
    box = Box(f"We accept your gas at {point} again from {day(start)}")
    return Letter(f"Deliveries resumed at {point}", [box])


def bar(start: date, reason: str) -> Letter:
    box = Box(f"From {day(start)} we will accept no gas from you at any point")
    return Letter("Deliveries refused permanently", [box, Details({"Reason": reason})])


def chart_copies(point: ReceiptPoint, requested_on: date, charts: Sequence[MeterChart]) -> Letter:
    opening = (
        f"On {day(requested_on)} you asked for copies of the meter charts of {point}. They are "
        "enclosed. You may inspect the originals if you ask beforehand."
    )
    rows = [(day(c.start_date), day(c.end_date), day(c.keep_through)) for c in charts]
    table = Table(("First day", "Last day", "Original kept through"), rows)
    return Letter(f"Copies of meter charts for {point}", [Paragraph(opening), table])
