"""One customer's bills for a month under one cover. Each location stays billed by itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, Q
from django.utils import dateformat
from django.utils.translation import gettext as _

from accounts.models import Account, Customer
from billing.documents import wording
from billing.documents.bills import BillView, bill_views
from billing.models import Bill
from common.money import NO_MONEY, format_money
from common.outbox import Document
from common.paper import Cell, Letter, Paragraph, Sender, Table, address_lines, typeset
from common.periods import Period, add_months
from common.refusals import Refusal
from tariffs.models import Utility


@dataclass(frozen=True)
class Cover:
    """One utility's part, so that no total mixes payees or currencies."""

    sender: Sender
    table: Table


@dataclass(frozen=True, kw_only=True)
class Statement:
    title: str
    month: date
    addressee: list[str]
    explanation: str
    covers: list[Cover]
    bills: list[BillView]


def latest_month(customer: Customer) -> date | None:
    issued = Bill.objects.filter(account__customer=customer, status=Bill.Status.ISSUED)
    latest: date | None = issued.aggregate(latest=Max("date"))["latest"]
    return latest and latest.replace(day=1)


def combined_statement(customer: Customer, month: date) -> Statement:
    """Of the bills dated in the month that holds the given day."""
    first = month.replace(day=1)
    days, name = Period(first, add_months(first, 1)), dateformat.format(first, "F Y")
    issued = Bill.objects.filter(account__customer=customer, status=Bill.Status.ISSUED)
    of_month = issued.filter(date__gte=days.start, date__lt=days.end)
    bills = list(of_month.select_related("asked").order_by("pk"))
    if not bills:
        raise Refusal(
            _("%(name)s has no bill dated in %(month)s.") % {"name": customer, "month": name}
        )
    in_service = Q(start_date__lt=days.end) & (Q(end_date=None) | Q(end_date__gt=days.start))
    accounts = customer.accounts.filter(in_service | Q(pk__in={b.account_id for b in bills}))
    by_utility: dict[Utility, dict[Account, list[Bill]]] = {}
    for account in accounts.select_related("utility", "premises").order_by("utility", "number"):
        own = [bill for bill in bills if bill.account_id == account.pk]
        by_utility.setdefault(account.utility, {})[account] = own
    in_order = [bill.pk for each in by_utility.values() for own in each.values() for bill in own]
    return Statement(
        title=_("Combined statement for %(month)s") % {"month": name},
        month=first,
        addressee=[customer.name, *address_lines(customer.accounts.earliest("pk").mailing_address)],
        explanation=_(
            "Each location is measured and priced by itself, and its bill follows. Amounts are as "
            "of each bill's date. A credit stays with its own account, and does not lower "
            "the total."
        ),
        covers=[_cover(utility, locations) for utility, locations in by_utility.items()],
        bills=bill_views(in_order),
    )


def statement_document(statement: Statement) -> Document:
    letters = [
        Letter(
            sender=cover.sender,
            addressee=statement.addressee,
            title=statement.title,
            blocks=[Paragraph(statement.explanation), cover.table],
        )
        for cover in statement.covers
    ]
    content = {"covers": letters, "bills": statement.bills}
    pdf = typeset("billing/statement.typ", content, title=statement.title)
    return Document(f"statement-{statement.month:%Y-%m}.pdf", pdf)


def _cover(utility: Utility, locations: dict[Account, list[Bill]]) -> Cover:
    rows: list[Sequence[str | Cell]] = []
    charged = owed = NO_MONEY
    for account, bills in locations.items():
        if not bills:
            place = _location(account.premises.address, account.number)
            rows.append([place, _("No bill this month"), "", "", ""])
            continue
        rows += [_row(bill, last=bills[-1]) for bill in bills]
        charged += sum(bill.total for bill in bills)
        # A bill's amount due takes in every bill before it.
        owed += max(bills[-1].to_pay, NO_MONEY)
    total = _("Total (%(currency)s)") % {"currency": utility.currency}
    table = Table(
        (_("Location"), _("Bill"), _("Gas used"), _("New charges"), _("Amount due")),
        rows,
        figures=(2, 3, 4),
        total=(total, "", "", format_money(charged), format_money(owed)),
    )
    return Cover(wording.sender_of(utility), table)


def _row(bill: Bill, *, last: Bill) -> list[str | Cell]:
    if bill != last:
        due = Cell("", _("Carried to bill %(bill)s") % {"bill": last.pk})
    elif (to_pay := bill.to_pay) < 0:
        due = Cell(format_money(NO_MONEY), _("%(sum)s credit") % {"sum": format_money(-to_pay)})
    else:
        by = _("by %(day)s") % {"day": wording.day(bill.due_date)}
        due = Cell(format_money(to_pay), by if to_pay else "")
    return [
        _location(bill.service_address, bill.account_number),
        Cell(str(bill.pk), wording.span(bill.period)),
        Cell(wording.gas(bill.usage, bill.unit), _("estimated") if bill.estimated else ""),
        format_money(bill.total),
        due,
    ]


def _location(address: str, number: str) -> Cell:
    return Cell(address, _("Account %(number)s") % {"number": number})
