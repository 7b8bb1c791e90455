import hashlib
import uuid
import warnings
from datetime import datetime
from io import BytesIO

from django.core.files.base import ContentFile
from django.db import transaction
from PIL import Image

from common.refusals import Refusal
from orders.models import Order, Photo
from orders.operations.records import lock_order, remark

MOST_PHOTO_BYTES = 10 * 1024 * 1024
_MOST_PIXELS = 50_000_000
_MOST_PHOTOS = 40
_LONGEST_CAPTION = 200
_FORMATS = ("JPEG", "PNG", "WEBP")


@transaction.atomic
def add_photo(
    order: Order, content: bytes, *, taken_at: datetime, actor: str, caption: str = ""
) -> Photo:
    """The same picture sent again is the same photo."""
    content_type = image_type(content)
    if len(caption) > _LONGEST_CAPTION:
        raise Refusal(f"A caption has at most {_LONGEST_CAPTION} characters.")
    order, digest = lock_order(order), hashlib.sha256(content).hexdigest()
    if photo := order.photos.filter(digest=digest).first():
        return photo
    if order.photos.count() >= _MOST_PHOTOS:
        raise Refusal(f"An order holds at most {_MOST_PHOTOS} photos.")
    remark(order, f"Added a photo. {caption}".strip(), actor=actor, at=taken_at)
    return Photo.objects.create(
        order=order,
        file=ContentFile(content, f"{uuid.uuid4().hex}.{content_type.partition('/')[2]}"),
        content_type=content_type,
        digest=digest,
        caption=caption,
        taken_at=taken_at,
        taken_by=actor,
    )


def image_type(content: bytes) -> str:
    if len(content) > MOST_PHOTO_BYTES:
        raise Refusal(f"A photo may have at most {MOST_PHOTO_BYTES:,} bytes.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(BytesIO(content), formats=_FORMATS)
        if image.width * image.height > _MOST_PIXELS:
            raise Refusal(f"A photo may have at most {_MOST_PIXELS:,} pixels.")
        image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal("That is not a whole JPEG, PNG or WebP image.") from None
    # Some phones' JPEGs hold a second picture, and Pillow names those MPO.
    return "image/jpeg" if image.format == "MPO" else Image.MIME[str(image.format)]
