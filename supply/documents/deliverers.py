"""The words of letters to a deliverer."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.documents.wording import day
from common.numbers import grouped
from common.paper import Block, Box, Bullets, Details, Heading, Paragraph
from orders.documents.wording import Wording
from supply.models import Challenge, DeviationRequest, MeterChart, ReceiptPoint, Stoppage
from supply.queries.deliverers.deliveries import Volume


def acceptance(point: ReceiptPoint, start: date) -> Wording:
    terms = (
        "The gas must meet the tariff's quality specifications, and be monitored and tested at "
        "your expense. We have no obligation to buy it, or to arrange for its purchase."
    )
    box = Box(f"We accept your gas at {point} from {day(start)}")
    return f"Gas accepted at {point}", [box, Paragraph(terms)]


def refusal(stoppage: Stoppage) -> Wording:
    limit, point = stoppage.daily_limit, stoppage.point
    refused = f"more than {grouped(limit)} Mcf a day" if limit else "your gas"
    return f"Deliveries refused at {point}", [
        Box(f"From {day(stoppage.start_date)} we do not accept {refused} at {point}"),
        Details({"Reason": stoppage.reason}),
        Paragraph("Tell us when the cause is put right. We will write when you may resume."),
    ]


def resumption(point: ReceiptPoint, start: date) -> Wording:
    box = Box(f"We accept your gas at {point} again from {day(start)}")
    return f"Deliveries resumed at {point}", [box]


def bar(start: date, reason: str) -> Wording:
    box = Box(f"From {day(start)} we will accept no gas from you at any point")
    return "Deliveries refused permanently", [box, Details({"Reason": reason})]


def decision(request: DeviationRequest) -> Wording:
    details = {"Receipt point": request.point.code, "Parameter": request.name}
    if (granted := request.granted) and granted.last_day:
        details["Limit"] = f"{granted.limit} {granted.unit}"
        details["Days"] = f"{day(granted.start_date)} through {day(granted.last_day)}"
    return f"Your request to deviate at {request.point}", [
        Box(f"Your request of {day(request.received_on)} is {request.status}"),
        Details({**details, "Reason": request.reason}),
        Heading("What we weighed"),
        Bullets([f"{factor}: {finding}" for factor, finding in request.findings]),
    ]


def challenge_taken(challenge: Challenge, tolerance_percent: Decimal) -> Wording:
    text = (
        f"We will test meter {challenge.meter}, as you asked on {day(challenge.requested_on)}. "
        "Your representative may be present. You pay for the test unless the meter is in error "
        f"by more than {grouped(tolerance_percent)}%."
    )
    return f"Your challenge to the meter at {challenge.point}", [Paragraph(text)]


def meter_finding(challenge: Challenge, estimates: Sequence[Volume]) -> Wording:
    blocks: list[Block] = [Box(f"Meter {challenge.meter} was {challenge.finding}")]
    if challenge.estimated_from is None:
        text = "That is within the tolerance, so the volumes stand and you pay for the test."
    else:
        text = (
            "That is beyond the tolerance, so we pay for the test, and have estimated the volumes "
            f"from {day(challenge.estimated_from)} until the test. No payment is due from us."
        )
    blocks.append(Paragraph(f"{text} The meter now records correctly."))
    if estimates:
        blocks.append(Details({day(each.date): _estimate(each) for each in estimates}))
    return f"Result of the meter test at {challenge.point}", blocks


def chart_copies(point: ReceiptPoint, requested_on: date, charts: Sequence[MeterChart]) -> Wording:
    opening = (
        f"On {day(requested_on)} you asked for copies of the meter charts of {point}. They are "
        "enclosed. You may inspect the originals if you ask beforehand."
    )
    listed = [
        f"{day(each.start_date)} to {day(each.end_date)}, kept through {day(each.keep_through)}"
        for each in charts
    ]
    return f"Copies of meter charts for {point}", [Paragraph(opening), Bullets(listed)]


def _estimate(volume: Volume) -> str:
    return f"{grouped(volume.mcf)} Mcf, in place of {grouped(volume.metered)}"
