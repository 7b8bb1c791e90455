"""A job is a form that calls one operation. It is the only way in which a screen writes."""

import uuid
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.urls import Resolver404, resolve
from django.utils.text import slugify

from common.changes import Subject, log_change
from common.refusals import Referral, Refusal
from common.staff import fields
from common.staff.sections import Section, list_url, record_url
from common.submissions import is_first_submission

Target = TypeVar("Target")

_WHY = "why_logged"
_NOT_PASSED = {"token", _WHY}


class Done(NamedTuple):
    message: str
    next_url: str = ""
    level: int = messages.SUCCESS


def unchanged(message: str, next_url: str = "") -> Done:
    """For a job that found nothing to do, or only looked. It is left out of the log of changes."""
    return Done(message, next_url, messages.INFO)


class Job(forms.Form, Generic[Target]):
    title: ClassVar[str]
    permission: ClassVar[str]
    explanation: ClassVar[str] = ""
    group: ClassVar[str] = ""
    """Jobs that share a group are listed under one button."""
    is_one_transaction: ClassVar[bool] = True
    is_confidential: ClassVar[bool] = False
    """It has medical or income details, so the log of changes keeps only who and when."""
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
    def url_on(cls, place: Model | type[Model]) -> str:
        """Its address for a record, or on a model's list."""
        base = record_url(place) if isinstance(place, Model) else list_url(place)
        return f"{base}do/{cls.slug()}/"

    @classmethod
    def applies_to(cls, target: Target) -> bool:
        return not cls.obstacles(target)

    @classmethod
    def obstacles(cls, target: Target) -> list[str]:
        """Why it does not apply, for a job that people would otherwise look for in vain."""
        return []

    @classmethod
    def is_open_to(cls, request: HttpRequest, target: Target) -> bool:
        return request.user.has_perm(cls.permission) and cls.applies_to(target)

    @property
    def signed_in(self) -> User:
        return cast(User, self.request.user)

    def ask_why(self) -> None:
        """A job that needs no reason still offers to keep one with the change."""
        if "reason" not in self.fields and not self.is_confidential:
            self.fields[_WHY] = fields.text("Why", 1000, required=False)

    def visible_fields(self) -> list[forms.BoundField]:
        return [each for each in super().visible_fields() if each.name != _WHY]

    def prepare(self) -> None:
        """Set the initial values and the choices that depend on the target."""

    def offer(self, name: str, choices: Any, label: Callable[[Any], str] | None = None) -> None:
        """Sets a field's choices, from a list, or from a query whose rows `label` may name."""
        field: Any = self.fields[name]
        if label:
            field.label_from_instance = label
        setattr(field, "queryset" if isinstance(choices, QuerySet) else "choices", choices)

    def sections(self) -> Iterable[Section]:
        """What a person should see before deciding."""
        return ()

    def has_nothing_to_send(self) -> bool:
        """If so, the page has its sections and a way back, and no form."""
        return False

    def submit(self) -> Done | None:
        """None if the form must be shown again, with its errors."""
        if not self.is_valid():
            return None
        values = {key: value for key, value in self.cleaned_data.items() if key not in _NOT_PASSED}
        try:
            try:
                return self._once(partial(self.perform, **values))
            except Referral as referral:
                return self._once(partial(_refer, referral))
        except Refusal as refusal:
            for reason in refusal.reasons:
                self.add_error(None, reason)
            return None

    def _once(self, work: Callable[[], Done | str]) -> Done:
        subject = Subject.of(self.target)  # Now, since the work may delete it.
        with transaction.atomic() if self.is_one_transaction else nullcontext():
            if not is_first_submission(self.cleaned_data["token"]):
                return unchanged("That form had been sent already.")
            done = Done(result) if isinstance(result := work(), str) else result
            if done.level != messages.INFO:
                self._log(done, subject if subject.type else _subject_at(done.next_url))
        return done

    def _log(self, done: Done, subject: Subject) -> None:
        """Of what was typed, only the reason is kept."""
        log = partial(log_change, actor=self.actor, permission=self.permission)
        if self.is_confidential:
            log("Confidential entry", subject=subject._replace(name=""))
        else:
            reason = self.cleaned_data.get("reason") or self.cleaned_data.get(_WHY) or ""
            log(self.title, done.message, reason=str(reason), subject=subject)


class Enquiry(Job[Target]):
    """A job that changes nothing: once its form is valid, its sections are the answer."""

    def ask_why(self) -> None:
        pass

    def submit(self) -> None:
        self.is_valid()


def _refer(referral: Referral) -> Done:
    message = f"{referral} {referral.refer()}, is in Approvals. Nothing has been posted."
    return Done(message, level=messages.WARNING)


def _subject_at(url: str) -> Subject:
    """A job that makes a record ends on its page."""
    try:
        page = resolve(url)
    except Resolver404:
        return Subject()
    if not (pages := getattr(page.func, "model_admin", None)) or "object_id" not in page.kwargs:
        return Subject()
    return Subject.of(pages.model._default_manager.filter(pk=page.kwargs["object_id"]).first())
