import re
from datetime import datetime
from typing import Any

from django.db import transaction

from billing.models import Originator
from billing.rules.debits.banks import is_routing_number
from billing.rules.debits.nacha import safe_text
from common.refusals import refuse_if_any
from tariffs.models import Utility

CURRENCY = "USD"


@transaction.atomic
def set_originator(utility: Utility, *, actor: str, now: datetime, **settings: Any) -> Originator:
    """Takes the originator's fields by name. Those left out stay as they are."""
    known = Originator.objects.select_for_update().filter(utility=utility).first()
    originator = known or Originator(utility=utility)
    for name, value in settings.items():
        setattr(originator, name, value)
    refuse_if_any(_faults(originator))
    originator.changed_by, originator.changed_at = actor, now
    originator.save()
    return originator


def _faults(originator: Originator) -> list[str]:
    utility = originator.utility
    checks = {
        f"{utility} bills in {utility.currency}, and ACH debits are in {CURRENCY}.": (
            utility.currency == CURRENCY
        ),
        "The bank's routing number must be nine digits that pass their check.": (
            is_routing_number(originator.bank_routing)
        ),
        "The company ID is ten letters or digits, as the bank gave it.": (
            re.fullmatch(r"[0-9A-Za-z]{10}", originator.company_id)
        ),
        "The immediate origin is nine or ten digits or capitals, or blank.": (
            re.fullmatch(r"([0-9A-Z]{9,10})?", originator.origin)
        ),
        "The names of the bank and the company need plain letters or digits.": (
            safe_text(originator.bank_name) and safe_text(originator.company_name)
        ),
        "The multiple for review must be at least 1.": originator.review_multiple >= 1,
        "The sums for review cannot be negative.": (
            min(originator.review_margin, originator.review_first_bill) >= 0
        ),
    }
    return [fault for fault, is_sound in checks.items() if not is_sound]
