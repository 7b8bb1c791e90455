"""A job is a form that calls one operation. It is the only way in which a screen writes."""

import uuid
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import slugify

from common.refusals import Refusal
from common.staff.sections import Section
from common.submissions import is_first_submission

Target = TypeVar("Target")


class Done(NamedTuple):
    message: str
    next_url: str = ""
    level: int = messages.SUCCESS


class Job(forms.Form, Generic[Target]):
    title: ClassVar[str]
    permission: ClassVar[str]
    explanation: ClassVar[str] = ""
    group: ClassVar[str] = ""
    """Jobs that share a group are listed under one button."""
    is_one_transaction: ClassVar[bool] = True
    perform: Callable[..., Done | str]
    """A method that takes each field's value by name, and says what it did."""

    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)

    def __init__(self, request: HttpRequest, target: Target) -> None:
        sent = (request.POST, request.FILES) if request.method == "POST" else ()
        super().__init__(*sent, label_suffix="")  # type: ignore[misc]
        self.request = request
        self.target = target
        self.actor = request.user.get_username()
        self.prepare()

    @classmethod
    def slug(cls) -> str:
        return slugify(cls.title)

    @classmethod
    def applies_to(cls, target: Target) -> bool:
        return True

    def prepare(self) -> None:
        """Set the initial values and the choices that depend on the target."""

    def offer(self, name: str, choices: Any) -> None:
        """Sets a field's choices, from a list or from a query."""
        field = self.fields[name]
        setattr(field, "queryset" if isinstance(choices, QuerySet) else "choices", choices)

    def sections(self) -> Iterable[Section]:
        """What a person should see before deciding."""
        return ()

    def submit(self) -> Done | None:
        """None if the form must be shown again, with its errors."""
        if not self.is_valid():
            return None
        values = dict(self.cleaned_data)
        try:
            with transaction.atomic() if self.is_one_transaction else nullcontext():
                is_new = is_first_submission(values.pop("token"))
                done = self.perform(**values) if is_new else "That form had been sent already."
        except Refusal as refusal:
            for reason in refusal.reasons:
                self.add_error(None, reason)
            return None
        return Done(done) if isinstance(done, str) else done


class Enquiry(Job[Target]):
    """A job that changes nothing: once its form is valid, its sections are the answer."""

    def submit(self) -> None:
        self.is_valid()
