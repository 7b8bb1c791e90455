from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError

from common.refusals import Refusal


@contextmanager
def refusing_invalid_fields() -> Iterator[None]:
    """Turns what a model's own checks find into a refusal, with a reason for each field."""
    try:
        yield
    except ValidationError as error:
        faults = error.message_dict.items()
        raise Refusal(*(f"{name}: {' '.join(messages)}" for name, messages in faults)) from None
