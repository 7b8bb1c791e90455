from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _


class Step(NamedTuple):
    words: str
    is_done: bool
    day: date | None = None


@dataclass(frozen=True, kw_only=True)
class Progress:
    title: str
    address: str
    asked_on: date
    later_steps: Sequence[Step]
    notes: Sequence[str]
    is_cancelled: bool
    may_cancel: bool

    @property
    def steps(self) -> list[Step]:
        """A step that a later one has overtaken is left out, as is the rest of a cancelled one."""
        steps = [Step(_("Request received"), True, self.asked_on), *self.later_steps]
        done = [step for step in steps if step.is_done]
        if self.is_cancelled:
            return [*done, Step(_("Closed without going ahead"), True)]
        return done + steps[steps.index(done[-1]) + 1 :]

    @property
    def is_open(self) -> bool:
        return not self.steps[-1].is_done

    @property
    def status(self) -> str:
        if self.is_cancelled:
            return _("Closed")
        return _("In progress") if self.is_open else _("Done")
