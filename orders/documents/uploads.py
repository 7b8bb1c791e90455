"""Letters about a certificate sent online. All staff may read them, so they hold no detail."""

from datetime import date

from django.utils.translation import gettext as _

from accounts.rules.premises import Gas
from billing.documents.wording import day
from common.paper import Block, Box, Paragraph
from orders.documents.wording import Wording
from orders.models import CertificateUpload


def rejected(upload: CertificateUpload, held_through: date) -> Wording:
    account = upload.account
    if account.premises.gas == Gas.ON and not account.end_date:
        effect = _("It protects your gas only through %s.") % day(held_through)
        effect += " " + _("After that, any notice of disconnection stands again.")
    else:
        effect = _("It does not restore your gas.")
    sent = day(account.utility.calendar.day_of(upload.received_at))
    blocks: list[Block] = [
        Box(_("We could not accept the certificate that you sent on %s.") % sent, effect),
        Paragraph(_("To see why, sign in to your account online and open Medical certificate.")),
        Paragraph(_("Call us at once if you can put this right, or to make a payment plan.")),
    ]
    if phone := account.utility.phone:
        blocks.append(Paragraph(_("Call us at %s.") % phone))
    return _("We could not accept your medical certificate"), blocks
