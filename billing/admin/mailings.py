from collections.abc import Iterator
from datetime import date

from django import forms

from billing.models import Mailing
from billing.operations.mailings import record_mailing
from common.staff import fields
from common.staff.jobs import Job
from common.staff.sections import Grid, Section
from tariffs.models import Utility

_RECENT = 10


class RecordMailing(Job[None]):
    title = "Record a late mailing"
    permission = "billing.change_bill"
    explanation = "The time to pay that day's paper bills then runs from their postmark."
    is_one_transaction = False

    utility = forms.ModelChoiceField(Utility.objects.order_by("name"))
    bill_date = fields.day("Bill date")
    postmark = fields.day("Postmark", help_text="The latest, if they went on several days.")

    def sections(self) -> Iterator[Section]:
        recent = Mailing.objects.select_related("utility").order_by("-pk")[:_RECENT]
        yield Grid(
            "Recent late mailings",
            ("Utility", "Bill date", "Postmark", "Due", "Recorded by"),
            [(e.utility.name, e.bill_date, e.postmark, e.due_date, e.actor) for e in recent],
        )

    def perform(self, utility: Utility, bill_date: date, postmark: date) -> str:
        today = utility.today()
        mailing = record_mailing(utility, bill_date, postmark, actor=self.actor, today=today)
        return f"The paper bills of {bill_date} are due on {mailing.due_date}."
