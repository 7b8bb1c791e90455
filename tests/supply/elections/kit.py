"""Customers of MGS-SE, and their bills worked out from section 7 apart from the product."""

from fractions import Fraction

from supply.operations.elections.choices import elect_supply
from supply.rules.elections import Choice, Option, Paperwork
from tariffs.book import shipped_paths
from tests.arithmetic import cents
from tests.office import MGS_SE, by_clerk, on

UTILITY = "southern-connecticut"
HARBOR, SOUND = Choice(Option.SUPPLIER, "Harbor Gas"), Choice(Option.SUPPLIER, "Sound Energy")
MDQ, GAS_COST = 95, "0.70"

_MADE_UP = """
[[schedules.mgs]]
title = "Rate MGS"
source = "A test"
effective = 2025-11-01
unit = "ccf"
charges = [{ code = "delivery", description = "Delivery", per = "usage", rate = 0.25 }]

[[schedules.as-avail]]
title = "As-Available"
source = "A test"
effective = 2025-11-01
unit = "ccf"
service = "supply"
charges = [{ code = "gas", description = "As-available gas", per = "usage", rate = 2 }]
"""


def add_the_other_rates(office, more=""):
    office.install(shipped_paths()[UTILITY].read_text("utf-8") + _MADE_UP + more)


def set_up(office):
    office.price(GAS_COST, utility=UTILITY)
    row = {"utility": UTILITY, "agreement_date": "2025-12-01", "email": "gas@example.com"}
    office.load("approved-suppliers", [row | {"supplier": c.supplier} for c in (HARBOR, SOUND)])


def shop(office, supplier=None, **columns):
    supply = {"supplier": supplier} if supplier else {"supply": "company"}
    return office.open(**MGS_SE | {"mdq": MDQ} | supply | columns)


def elect(account, choice, day):
    papers = Paperwork(on(day), on(day), on(day), holds_title=True)
    return elect_supply(account, choice, papers, **by_clerk(day))


def supplies(account):
    spans = account.spans.order_by("start_date")
    return [(str(span.start_date), span.supplier or span.inputs["supply"]) for span in spans]


def letters(account, kind):
    notices = account.notices.filter(kind=kind).order_by("pk")
    return [copy.name for notice in notices for copy in notice.copies.all()]


def alerts(account):
    return [each.text for each in account.alerts.filter(closed_at=None).order_by("pk")]


def part(ccf, *, company, share=1):
    """On-main with a demand meter, for a share of an ordinary month's days."""
    ccf, first = Fraction(ccf), min(ccf, 300)
    lines = [(1, "93.25"), (1, "14.14"), (MDQ, "1.4260"), (MDQ, "0.3968"), (MDQ, "0.1112")]
    lines += [(first, "0.2624"), (ccf - first, "0.0640"), (ccf, "0.0460"), (ccf, "0.03341524")]
    lines += [(ccf, GAS_COST if company else "0.0282")]
    return sum(cents(quantity * Fraction(rate) * share) for quantity, rate in lines)


def totals(office, account):
    return [bill.total for bill in office.bills(account)]


OWN = part(900, company=True)
