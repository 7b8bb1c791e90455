"""The columns that say how a deliverer or a supplier is reached."""

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from common.refusals import Refusal
from common.tables import Column, Row
from supply.rules.contacts import Contact

ADDRESS = Column("address", required=False, help="Where letters go")
EMAIL = Column("email", required=False, help="An e-mail address")
PHONE = Column("phone", required=False, help="A telephone number")


def contact_of(row: Row) -> Contact:
    address = row.text("address", default="", max_length=300)
    if email := row.text("email", default="", max_length=254):
        try:
            validate_email(email)
        except ValidationError:
            raise Refusal(f"email is not an e-mail address: {email!r}.") from None
    return Contact(address, email, row.text("phone", default="", max_length=40))
