"""What every operation on an extension starts and ends with: a lock, and a line of history."""

from collections.abc import Collection
from datetime import date

from common.refusals import Refusal
from orders.models import ExtensionEvent, MainExtension, Participant
from orders.rules.extensions import Stage


def lock_extension(extension: MainExtension, stages: Collection[Stage] = ()) -> MainExtension:
    """Refuses one that is at none of the stages, if any are given."""
    locked = MainExtension.objects.select_for_update(no_key=True).get(pk=extension.pk)
    if stages and locked.stage not in stages:
        raise Refusal(
            f"That cannot be done while the extension is {Stage(locked.stage).label.lower()}."
        )
    return locked


def lock_participant(participant: Participant, stages: Collection[Stage] = ()) -> Participant:
    return lock_extension(participant.extension, stages).participants.get(pk=participant.pk)


def note(extension: MainExtension, summary: str, *, actor: str, today: date) -> None:
    """Saves the locked extension as changed."""
    extension.save()
    ExtensionEvent.objects.create(extension=extension, date=today, summary=summary, actor=actor)


def discard_draft(extension: MainExtension) -> None:
    """Nobody is held to figures that have changed since they signed."""
    if extension.stage == Stage.DRAWN_UP:
        extension.stage = Stage.ESTIMATED.value
        extension.participants.update(
            share=0, standing=0, pays_monthly=False, signed_by="", signed_date=None
        )


def check_date(day: date, name: str, *, earliest: date | None = None, today: date) -> None:
    if day > today:
        raise Refusal(f"{name}, {day}, is in the future.")
    if earliest and day < earliest:
        raise Refusal(f"{name} cannot be before {earliest}.")
