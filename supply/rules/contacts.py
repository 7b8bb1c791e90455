"""How a deliverer or a supplier is reached."""

from typing import NamedTuple


class Contact(NamedTuple):
    address: str = ""
    email: str = ""
    phone: str = ""
