"""Giving the accounts of the chart a utility's own codes."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction

from billing.models import GLCode
from billing.queries.journal import codes_in_force
from billing.rules.chart import GL
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from tariffs.models import Utility


class NewCode(NamedTuple):
    utility: Utility
    account: GL
    code: str
    name: str


def set_code(new: NewCode, *, reason: str, actor: str) -> GLCode:
    """It labels past entries too. With no code, the account goes by its name in the chart."""
    require_reason(reason)
    return GLCode.objects.create(**new._asdict(), reason=reason, actor=actor)


@transaction.atomic
def add_codes(codes: Sequence[NewCode], *, actor: str) -> list[Outcome]:
    """For accounts that have none. A file never changes a code."""
    known = {(each.utility_id, each.account): each for each in codes_in_force().exclude(code="")}

    def add(new: NewCode) -> Stored:
        key = (new.utility.pk, new.account)
        if (before := known.get(key)) is None:
            known[key] = set_code(new, reason="Loaded from a file", actor=actor)
            return Stored.ADDED
        if (before.code, before.name) == (new.code, new.name):
            return Stored.ALREADY_THERE
        had = f"{before.code} {before.name}".strip()
        raise Refusal(f"{new.account} is already {had}. Change it under Account codes.")

    return attempt_each(add, codes)
