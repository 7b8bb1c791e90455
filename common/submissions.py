"""Carrying out a form once, however often it is sent."""

from uuid import UUID

from common.models import Submission


def is_first_submission(token: UUID) -> bool:
    """Call it in the transaction that does the work, so that a refusal frees the token."""
    return Submission.objects.get_or_create(token=token)[1]
