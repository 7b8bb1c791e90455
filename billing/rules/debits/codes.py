"""What a bank's return and change codes call for."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from billing.rules.debits.banks import is_routing_number
from common.refusals import Refusal


class Sequel(Enum):
    """What follows a return, besides the reversal of its payment."""

    NOTHING = auto()
    FEE = auto()
    STOP_AUTOPAY = auto()
    BLOCK = auto()
    """The bank account is not debited again, so autopay from it stops too."""


class ReturnCode(NamedTuple):
    meaning: str
    sequel: Sequel = Sequel.NOTHING


RETURN_CODES = {
    "R01": ReturnCode("Insufficient funds", Sequel.FEE),
    "R02": ReturnCode("Account closed", Sequel.BLOCK),
    "R03": ReturnCode("No such account", Sequel.BLOCK),
    "R04": ReturnCode("Invalid account number", Sequel.BLOCK),
    "R05": ReturnCode("A business debit to a personal account", Sequel.BLOCK),
    "R06": ReturnCode("Returned at our bank's request"),
    "R07": ReturnCode("Authorization revoked", Sequel.STOP_AUTOPAY),
    "R08": ReturnCode("Payment stopped", Sequel.STOP_AUTOPAY),
    "R09": ReturnCode("Insufficient collected funds", Sequel.FEE),
    "R10": ReturnCode("Not authorized", Sequel.BLOCK),
    "R11": ReturnCode("Not on the terms authorized", Sequel.STOP_AUTOPAY),
    "R12": ReturnCode("Account sold to another bank", Sequel.BLOCK),
    "R13": ReturnCode("Invalid routing number", Sequel.BLOCK),
    "R14": ReturnCode("Representative payee has died or cannot go on", Sequel.BLOCK),
    "R15": ReturnCode("Account holder has died", Sequel.BLOCK),
    "R16": ReturnCode("Account frozen", Sequel.BLOCK),
    "R17": ReturnCode("The bank could not process the entry", Sequel.STOP_AUTOPAY),
    "R20": ReturnCode("The account does not allow debits", Sequel.BLOCK),
    "R24": ReturnCode("Duplicate entry"),
    "R28": ReturnCode("Wrong check digit in the routing number", Sequel.BLOCK),
    "R29": ReturnCode("Not authorized by the business", Sequel.BLOCK),
    "R31": ReturnCode("Returned late, by agreement", Sequel.STOP_AUTOPAY),
    "R34": ReturnCode("The bank may not take debits", Sequel.BLOCK),
}
_ANY_OTHER = ReturnCode("Returned by the bank")

_NOWHERE = slice(0)
_CHANGES = {
    # Where the corrected data holds the routing number, account number and transaction code.
    "C01": (_NOWHERE, slice(0, 17), _NOWHERE),
    "C02": (slice(0, 9), _NOWHERE, _NOWHERE),
    "C03": (slice(0, 9), slice(12, 29), _NOWHERE),
    "C05": (_NOWHERE, _NOWHERE, slice(0, 2)),
    "C06": (_NOWHERE, slice(0, 17), slice(20, 22)),
    "C07": (slice(0, 9), slice(9, 26), slice(26, 28)),
}
_IS_SAVINGS = {"27": False, "37": True}


@dataclass(frozen=True)
class Correction:
    """What is empty stays as it was."""

    routing_number: str
    account_number: str = field(repr=False)
    is_savings: bool | None


def return_code(code: str) -> ReturnCode:
    return RETURN_CODES.get(code, _ANY_OTHER)


def is_between_banks(code: str) -> bool:
    """These dishonour or contest an earlier return, and do not return a debit."""
    return "R61" <= code <= "R77"


def correction_in(code: str, corrected: str) -> Correction:
    if code not in _CHANGES:
        raise Refusal(f"Change {code} is not to a bank account's numbers or kind.")
    places = _CHANGES[code]
    routing, number, transaction = (corrected[place].replace(" ", "") for place in places)
    checks = {
        "routing number": is_routing_number(routing),
        "account number": re.fullmatch(r"[0-9A-Za-z-]+", number),
        "transaction code": transaction in _IS_SAVINGS,
    }
    for place, (name, is_sound) in zip(places, checks.items(), strict=True):
        if place != _NOWHERE and not is_sound:
            raise Refusal(f"Change {code} gives no {name} that can be debited.")
    return Correction(routing, number, _IS_SAVINGS.get(transaction))
