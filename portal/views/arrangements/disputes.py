from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from billing.documents.wording import day
from billing.models import Bill, Complaint
from billing.operations.complaints import send_complaint, withdraw_complaint
from billing.queries.balances import live_bills
from billing.queries.complaints import most_to_dispute
from common.money import format_money
from portal.forms import AmountField, Form
from portal.views.arrangements.base import HelpForm
from portal.views.base import AccountPage, Words

_ON_A_PAGE = 10


class Disputes(AccountPage):
    template_name = "portal/arrangements/disputes.html"
    title = _("Disputes")
    section = "help"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        complaints = self.account.complaints.select_related("bill", "dispute").order_by("-pk")
        return super().get_context_data(
            page=self.page_of(complaints, _ON_A_PAGE),
            by_staff=self.account.disputes.filter(complaint=None).order_by("-pk")[:_ON_A_PAGE],
            **context,
        )


class _BillField(forms.ModelChoiceField):
    def label_from_instance(self, bill: Bill) -> str:
        figures = {"day": day(bill.date), "sum": format_money(most_to_dispute(bill))}
        return _("Bill of %(day)s, %(sum)s") % figures


class _DisputeForm(Form):
    bill = _BillField(
        Bill.objects.none(), label=_("Which bill?"), required=False, empty_label=_("No one bill")
    )
    amount = AmountField(
        label=_("How much of it is wrong?"),
        required=False,
        help_text=_("Only a sum that you name can be set aside while we look."),
    )
    reason = forms.CharField(
        label=_("What is wrong?"), max_length=4000, widget=forms.Textarea({"rows": 4})
    )


class Send(HelpForm):
    title = _("Dispute a bill")
    introduction = _("Tell us what looks wrong. Our staff read every dispute, and write back.")
    button = _("Send the dispute")
    form_class = _DisputeForm
    back = "disputes"

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["bill"].queryset = bills = live_bills(self.account).reverse()
        form.initial["bill"] = bills.first()
        return form

    def perform(self, bill: Bill | None, amount: Decimal | None, reason: str) -> Words:
        send_complaint(
            self.account, bill=bill, amount=amount, reason=reason, actor=self.actor, now=self.now
        )
        return _("Our staff have your dispute, and will write to you.")


class Withdraw(HelpForm):
    title = _("Withdraw your dispute")
    introduction = _(
        "We will stop looking into it, and any sum that was set aside will be due again. "
        "If you dispute this bill again, our staff will decide whether to set anything aside."
    )
    button = _("Withdraw the dispute")
    back = "disputes"

    @cached_property
    def complaint(self) -> Complaint:
        return get_object_or_404(self.account.complaints, pk=self.kwargs["complaint"])

    def reasons_against(self) -> list[Words]:
        return [_("That dispute is closed already.")] if self.complaint.closed_date else []

    def perform(self) -> Words:
        withdraw_complaint(self.complaint, actor=self.actor, now=self.now)
        return _("Your dispute is withdrawn.")
