"""Doing a write once, however often it is sent."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.utils import timezone
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from common.api import errors
from common.models import Answer
from common.refusals import Refusal

HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~]{1,128}$"
_REPLAYED = "Idempotent-Replayed"
_KEPT_FOR = timedelta(days=30)


def once(request: Request, work: Callable[[], HttpResponse]) -> HttpResponse:
    """The key is stored in the work's own transaction, so neither can outlive the other.

    A twin that arrives meanwhile waits on the key's unique index, and then finds the answer.
    If `work` raises anything but a refusal, the key stays unused.
    """
    key, fingerprint = _key(request), _fingerprint(request)
    Answer.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR).delete()
    with transaction.atomic():
        answer, is_new = Answer.objects.get_or_create(
            user_id=request.user.pk, key=key, defaults={"fingerprint": fingerprint}
        )
        if not is_new:
            return _replay(answer, fingerprint)
        try:
            with transaction.atomic():
                response = work()
        except Refusal as refusal:
            response = errors.refused(refusal)
        answer.status, answer.body = response.status_code, response.content.decode()
        answer.save(update_fields=["status", "body"])
    return response


def _replay(answer: Answer, fingerprint: str) -> HttpResponse:
    if answer.fingerprint != fingerprint:
        raise errors.KeyReused
    return HttpResponse(
        answer.body, "application/json", status=answer.status, headers={_REPLAYED: "true"}
    )


def _key(request: Request) -> str:
    key: str = request.headers.get(HEADER, "")
    if not re.fullmatch(KEY_PATTERN, key):
        advice = "Send this header with up to 128 visible ASCII characters, such as a new UUID."
        raise ValidationError({HEADER: advice})
    return key


def _fingerprint(request: Request) -> str:
    """Of what the body means, since a retry may space it or bound its parts differently."""
    data = request.data
    body = dict(data.lists()) if isinstance(data, QueryDict) else data
    text = json.dumps([request.path, body], sort_keys=True, default=_as_text)
    return hashlib.sha256(text.encode()).hexdigest()


def _as_text(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return digest.hexdigest()
