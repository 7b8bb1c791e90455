"""Medical certificates. Who is ill, and who says so, is shown on a certificate's own page alone."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from accounts.models import Account
from common.refusals import Refusal
from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, link
from orders.admin.base import Collecting, local
from orders.admin.standing import standing_card
from orders.models import MedicalCertificate
from orders.operations.protections import accept_certificate
from orders.queries.certificates import unpaid_returned_payment
from tariffs.book import version_on

_ROWS = 13


class AcceptCertificate(Collecting[Account]):
    title = "Accept a medical certificate"
    is_confidential = True
    permission = "orders.add_medicalcertificate"
    explanation = "It cancels an open order, and restores gas that was lately shut off for debt."

    patient = fields.text("The resident who is ill")
    certifier = fields.text("Certified by")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        utility = target.utility
        terms = version_on(utility.book.medical_certificates, utility.today())
        return target.is_residential and target.end_date is None and terms is not None

    def prepare(self) -> None:
        self.fields["received_at"] = fields.Moment(
            self.account.utility.calendar.zone,
            label="When it came",
            required=False,
            help_text="If blank, just now.",
        )
        if unpaid_returned_payment(self.account):
            label = "Accept it though a returned check is unpaid"
            self.fields["despite_returned_check"] = fields.tick(label)

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)
        yield certificates_grid(self.request, self.account)

    def perform(self, **details: Any) -> str:
        if details["received_at"] and details["received_at"] > self.now:
            raise Refusal("The time at which it came is in the future.")
        certificate = accept_certificate(self.account, **details, **self.stamp)
        return f"The certificate is accepted, and runs through {certificate.last_day}."


def certificates_grid(request: HttpRequest, account: Account) -> Grid:
    """Their dates alone, which anyone who sees the account needs."""
    may_open = request.user.has_perm("orders.view_medicalcertificate")
    return Grid(
        "Medical certificates",
        ("Received", "From", "Through", ""),
        [
            (
                local(each.received_at, account.utility),
                each.first_day,
                each.last_day,
                link(each, "Details") if may_open else "",
            )
            for each in account.certificates.order_by("-first_day")[:_ROWS]
        ],
    )


@admin.register(MedicalCertificate)
class MedicalCertificateAdmin(RecordAdmin):
    list_display = ("account", "first_day", "last_day", "entered_by")
    list_filter = ("account__utility",)
    list_select_related = ("account__customer",)
    ordering = ("-last_day",)
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or the customer's name"

    def sections(self, request: HttpRequest, record: MedicalCertificate) -> Iterator[Section]:
        yield Details(
            "Medical certificate",
            {
                "Account": record.account,
                "Received": local(record.received_at, record.account.utility),
                "From": record.first_day,
                "Through": record.last_day,
                "Entered by": record.entered_by,
            },
        )
        if request.user.has_perm("orders.see_medical"):
            yield Details("Private", {"Patient": record.patient, "Certified by": record.certifier})
