from collections.abc import Iterable, Iterator

from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from billing.models import Bill
from billing.operations.rebills import rebill
from common.numbers import grouped
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, badge, link, money, page_url
from common.units import Unit


class Rebill(AccountJob[Bill]):
    title = "Cancel and rebill"
    permission = "billing.change_bill"
    explanation = (
        "The bill is worked out again from the account's reads and terms as they now stand, at "
        "its original rates. Payments are kept. Later bills that change with it are replaced too."
    )

    reprice = fields.tick(
        "Take in a corrected book or price",
        help_text="Looks the rates up again for the original dates, here and on later bills.",
    )
    theft = fields.tick(
        "Caused by theft or tampering", help_text="Lifts the limits on collecting an undercharge."
    )
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Bill) -> bool:
        return target.status == Bill.Status.ISSUED

    def perform(self, reprice: bool, theft: bool, reason: str) -> Done:
        result = rebill(
            self.target,
            reprice=reprice,
            theft=theft,
            reason=reason,
            actor=self.actor,
            today=self.today,
        )
        return Done(str(result), page_url(self.account))


def bills_grid(bills: Iterable[Bill], more: str) -> Grid:
    return Grid(
        "Bills",
        ("Bill", "Date", "From", "To", "Usage>", "New charges>", "Due", ""),
        [
            (link(b, b.pk), b.date, *b.period, _usage(b), money(b.total), b.due_date, _state(b))
            for b in bills
        ],
        empty="No bill has been issued yet.",
        more=more,
    )


def _usage(bill: Bill) -> str:
    return f"{grouped(bill.usage)} {Unit(bill.unit).label}"


def _state(bill: Bill) -> str:
    if bill.status == Bill.Status.CANCELLED:
        return badge("Cancelled", "bad")
    marks = {"Final": bill.final, "Estimated": bill.estimated, "Corrected": bill.replaces_id}
    words = ", ".join(word for word, applies in marks.items() if applies)
    return badge(words, "warning") if words else ""


@admin.register(Bill)
class BillAdmin(RecordAdmin):
    list_display = ("__str__", "account_number", "customer_name", "date", "used", "sum", "state")
    list_filter = ("status", "estimated", "final", "account__utility")
    search_fields = ("account_number__exact", "customer_name", "id__exact")
    search_help_text = "An account's number, a name, or a bill's number"
    jobs = (Rebill,)

    @admin.display(description="Usage")
    def used(self, bill: Bill) -> str:
        return _usage(bill)

    @admin.display(description="New charges", ordering="total")
    def sum(self, bill: Bill) -> str:
        return money(bill.total)

    @admin.display(description="")
    def state(self, bill: Bill) -> str:
        return _state(bill)

    def sections(self, request: HttpRequest, record: Bill) -> Iterator[Section]:
        yield Details(
            "Record",
            {
                "Account": record.account,
                "State": _state(record),
                "Replaces": record.replaces,
                "Replaced by": getattr(record, "replacement", None),
                "Run": record.run,
                "Tariff book": record.edition,
                "Rates as of": record.priced_on,
            },
        )
