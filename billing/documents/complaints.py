"""Letters about a complaint that has set no money aside."""

from django.utils.translation import gettext as _

from billing.documents import wording
from billing.documents.wording import Wording
from billing.models import Complaint
from common.paper import Paragraph


def received() -> Wording:
    text = _(
        "Our staff will look into it and write to you. Unless we tell you otherwise, your bills "
        "are still due, and any notice of disconnection still stands."
    )
    return Wording("complaint", _("We have your complaint"), [Paragraph(text)])


def answered(complaint: Complaint) -> Wording:
    text = _("This is about the complaint that you sent on %s.") % wording.day(complaint.date)
    title = _("The outcome of your complaint")
    return Wording("complaint", title, [Paragraph(text), Paragraph(complaint.answer)])
