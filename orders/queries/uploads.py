"""Who may send a medical certificate online, and reading one that was sent."""

from base64 import b64decode
from datetime import date

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.documents.wording import day
from common.encryption import decrypt
from common.periods import add_months
from orders.models import CertificateUpload
from orders.queries.certificates import certificates_counted, first_day_of_next
from orders.queries.guard import is_home
from orders.queries.restoring import deadline_for_certificate
from tariffs.book import version_on

_MOST_REJECTIONS = 2


def reasons_against_upload(account: Account, today: date) -> list[str]:
    """Each upload holds off a shut-off, so the limit is on sending them, never on that hold."""
    terms = version_on(account.utility.book.medical_certificates, today)
    if terms is None or not is_home(account) or account.end_date:
        return [_("This account cannot send a medical certificate online. Please call us.")]
    reasons = []
    if account.certificate_uploads.filter(held_through=None).exists():
        reasons.append(
            _("We are still reading the certificate that you sent. Call us to add to it.")
        )
    counted = certificates_counted(account, first_day_of_next(account, today), terms)
    if len(counted) >= terms.most:
        text = _(
            "Your household has had the %(most)s certificates allowed in %(months)s months. "
            "Another can begin on %(day)s. Call us if someone's health is at risk."
        )
        again = add_months(counted[-terms.most].first_day, terms.months)
        reasons.append(text % {"most": terms.most, "months": terms.months, "day": day(again)})
    since = add_months(today, -terms.months)
    rejected = account.certificate_uploads.exclude(rejection="").filter(held_through__gt=since)
    if rejected.count() >= _MOST_REJECTIONS:
        reasons.append(
            _(
                "We could not accept the last certificates sent online. You can still give us "
                "one: call us today, and we will tell you how."
            )
        )
    return reasons


def content_of(upload: CertificateUpload) -> bytes:
    """For a caller who has been found to have the medical permission."""
    with upload.file.open() as stored:
        return b64decode(decrypt(stored.read().decode()))


def urgency_of(upload: CertificateUpload) -> str:
    account = upload.account
    if account.premises.gas == Gas.ON:
        return "The gas stays on until this is accepted or rejected."
    if due_at := deadline_for_certificate(account, upload.received_at):
        due = account.utility.calendar.show(due_at)
        return f"The gas is off. If this is valid, it must be back on by {due}."
    return "The gas is off, and a certificate will not restore it."
