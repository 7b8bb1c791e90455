"""What customers have sent online, waiting in the staff's queues."""

from decimal import Decimal
from io import BytesIO

from PIL import Image, ImageDraw

from billing.operations.complaints import send_complaint
from billing.queries.balances import live_bills
from gasworks.demo.company import Company
from gasworks.demo.field import at
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from orders.operations.uploads import Certification, receive_certificate

_CUSTOMER = "A customer (online)"


def _sent_online(company: Company) -> Story:
    home = company.case("Disputed a bill and sent a medical certificate, both online", HOME)
    yield company.after_billing(2)
    home.pays = False
    yield company.today
    now = at(company, company.today, 0)
    send_complaint(
        home.account,
        bill=live_bills(home.account).last(),
        amount=Decimal("10.00"),
        reason="We were away for a week, so the read looks too high.",
        actor=_CUSTOMER,
        now=now,
    )
    details = Certification("A resident (example)", "A physician (example)", "555-0100")
    receive_certificate(home.account, _certificate(), details, actor=_CUSTOMER, now=now)


def _certificate() -> bytes:
    page = BytesIO()
    image = Image.new("RGB", (400, 100), "white")
    ImageDraw.Draw(image).text((20, 40), "An example. This is not a medical certificate.", "black")
    image.save(page, "PNG")
    return page.getvalue()


STORIES = (_sent_online,)
