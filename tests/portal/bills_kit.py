import re
from html import unescape

from billing.operations.notices import send_notice
from common.paper import Box, Bullets, Details, Heading, Paragraph
from tests.office import on


def furnish(office, account):
    blocks = [
        Heading("About your meter"),
        Paragraph("We need to reach it."),
        Bullets(["Unlock the gate.", "Keep the dog in."]),
        Details({"Meter": office.meter(account).number}),
        Box("Please call us.", "We will agree on a day."),
    ]
    notice = send_notice(account, "access", "We need access", blocks, today=on("2026-03-05"))
    return {"bill": office.bills(account)[-1].pk, "notice": notice.pk}


def words(response):
    """A page's text, with single spaces."""
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())
