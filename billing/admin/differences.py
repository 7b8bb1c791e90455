"""“Why is my bill different?”, in the words that the customer sees online."""

from collections.abc import Iterator

from billing.documents.differences import explain
from billing.models import Bill
from billing.queries.differences import Against, compare
from common.staff.sections import Grid, Notice, Section, unbroken

_TITLES = {
    Against.LAST_BILL: "Why it differs from the bill before",
    Against.LAST_YEAR: "Why it differs from a year before",
}


def why_different(bill: Bill) -> Iterator[Section]:
    for against, title in _TITLES.items():
        if (comparison := compare(bill, against)) is None:
            continue
        why = explain(comparison)
        rows = [(each.name, each.sentence, unbroken(each.figure)) for each in why.reasons]
        rows.append(("Total", why.headline, unbroken(why.change)))
        yield Grid(title, ("Cause", "What to tell the customer", "Amount>"), rows)
        if why.cautions:
            yield Notice(" ".join(why.cautions), "warning")
        headers = ("Item", f"{why.earlier}>", "This bill>")
        yield Grid("What else changed the amount due", headers, why.amount_due)
