"""A book that is proposed by one person and put into force by another."""

from django.db import transaction
from django.utils import timezone

from common.db.locks import lock_bulk_work
from common.refusals import Refusal, refuse_if_any, require_reason
from tariffs.book import parse_book
from tariffs.models import Draft, Edition
from tariffs.operations.books import install_book
from tariffs.queries import edition_in_force, needs_second_person, reasons_against_draft


def upload_draft(source: str, *, reason: str, actor: str) -> Draft:
    """One that alters a used version is kept: it can be replayed, though not put into force."""
    require_reason(reason)
    code = parse_book(source).name
    return Draft.objects.create(
        code=code, source=source, base=edition_in_force(code), reason=reason, uploaded_by=actor
    )


@transaction.atomic
def put_into_force(draft: Draft, *, reason: str, actor: str) -> Edition:
    require_reason(reason)
    # No other book may be installed, and no run may bill, between the checks and the change.
    lock_bulk_work(shared=False)
    draft = _lock_open(draft)
    reasons = reasons_against_draft(draft)
    if actor == draft.uploaded_by and needs_second_person(draft):
        reasons.append("You uploaded this draft, so a second person must put it into force.")
    refuse_if_any(reasons)
    edition, _ = install_book(draft.source, actor=actor)
    _close(draft, Draft.Status.ADOPTED, reason, actor, edition)
    return edition


@transaction.atomic
def withdraw_draft(draft: Draft, *, reason: str, actor: str) -> None:
    require_reason(reason)
    _close(_lock_open(draft), Draft.Status.WITHDRAWN, reason, actor)


def _lock_open(draft: Draft) -> Draft:
    draft = Draft.objects.select_for_update().get(pk=draft.pk)
    if not draft.is_open:
        raise Refusal(f"It was {draft.get_status_display().lower()} by {draft.decided_by}.")
    return draft


def _close(
    draft: Draft, status: Draft.Status, reason: str, actor: str, edition: Edition | None = None
) -> None:
    draft.status, draft.edition, draft.decision = status, edition, reason
    draft.decided_at, draft.decided_by = timezone.now(), actor
    draft.save(update_fields=Draft.changeable)
