"""Photos have no address of their own. They are served through their order, to those who see it."""

from datetime import datetime
from http import HTTPStatus

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from common.api.fields import Text
from common.api.views import Download, Write
from orders.api.base import CrewEndpoint, OfficeEndpoint
from orders.api.briefings import PhotoSerializer
from orders.api.reports import Unchecked
from orders.models import Order
from orders.operations.photos import MOST_PHOTO_BYTES, add_photo
from orders.queries.crews import ever_held_by
from orders.views.photos import photo_response

_ROOM_FOR_FIELDS = 2**14


class NewPhotoSerializer(Unchecked):
    photo = serializers.FileField(help_text="JPEG, PNG or WebP.")
    caption = Text(default="")


class NewPhoto(CrewEndpoint, Write):
    parser_classes = (MultiPartParser,)
    largest_body = MOST_PHOTO_BYTES + _ROOM_FOR_FIELDS
    takes = NewPhotoSerializer
    answers = {HTTPStatus.CREATED: PhotoSerializer}

    def get_queryset(self) -> QuerySet[Order]:
        return ever_held_by(self.crew)

    def perform(
        self, photo: UploadedFile, caption: str, done_at: datetime, version: int | None = None
    ) -> HttpResponse:
        """Add a photo to an order, before or after completing it."""
        added = add_photo(
            self.get_object(), photo.read(), caption=caption, taken_at=done_at, actor=self.actor
        )
        return self.answer(added, HTTPStatus.CREATED)


class _Photo(Download):
    media_types = ("image/jpeg", "image/png", "image/webp")

    def get(self, request: Request, id: int, photo: int) -> FileResponse:
        return photo_response(self.get_object(), photo)


class CrewPhoto(CrewEndpoint, _Photo):
    """Get a photo of one of the crew's own orders."""

    def get_queryset(self) -> QuerySet[Order]:
        return self.crew.orders.all()


class OrderPhoto(OfficeEndpoint, _Photo):
    """Get a photo of an order."""

    queryset = Order.objects.all()
