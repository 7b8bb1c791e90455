from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts.rules.premises import Gas
from orders.operations import uploads
from orders.queries.restoring import deadline_for_certificate
from orders.queries.uploads import reasons_against_upload
from portal.forms import Form
from portal.throttles import throttle
from portal.views.arrangements.base import HelpForm
from portal.views.base import Done
from tariffs.book import version_on

_ROWS = 6


class _CertificateForm(Form):
    file = forms.FileField(
        label=_("The signed certificate"),
        help_text=format_lazy(
            _("A PDF or a clear photo, up to {size} MB."), size=uploads.MOST_MEGABYTES
        ),
        widget=forms.FileInput({"accept": "application/pdf,image/jpeg,image/png,image/webp"}),
    )
    patient = forms.CharField(label=_("Who in your home is it for?"), max_length=200)
    certifier = forms.CharField(
        label=_("Who signed it?"), help_text=_("Their name and profession."), max_length=200
    )
    certifier_phone = forms.CharField(
        label=_("Their phone number"), max_length=40, widget=forms.TelInput
    )


class Send(HelpForm):
    template_name = "portal/arrangements/certificate.html"
    title = _("Medical certificate")
    button = _("Send the certificate")
    form_class = _CertificateForm

    def reasons_against(self) -> list[str]:
        return reasons_against_upload(self.account, self.today)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, day_of = self.account, self.utility.calendar.day_of
        sent = account.certificate_uploads.select_related("certificate").order_by("-pk")[:_ROWS]
        in_force = account.certificates.filter(last_day__gte=self.today).order_by("last_day")
        return super().get_context_data(
            terms=version_on(self.utility.book.medical_certificates, self.today),
            is_off=account.premises.gas != Gas.ON,
            would_restore=deadline_for_certificate(account, self.now) is not None,
            in_force=in_force.last(),
            sent=[(day_of(each.received_at), each) for each in sent],
            **context,
        )

    def perform(self, file: UploadedFile, **details: str) -> Done:
        throttle("certificate", self.account.pk, most=20)
        uploads.receive_certificate(
            self.account,
            file.read(uploads.MOST_BYTES + 1),
            uploads.Certification(**details),
            actor=self.actor,
            now=self.now,
        )
        if self.account.premises.gas == Gas.ON:
            message = _("We have it. Your gas stays on while we read it, and we will write to you.")
        else:
            message = _(
                "We have it, and our staff are alerted. If we accept it, it counts from now."
            )
        return Done(message, self.url("certificate"))
