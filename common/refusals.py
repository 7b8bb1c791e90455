"""How the product says no."""

from abc import ABC, abstractmethod
from datetime import date
from typing import Any


class Refusal(Exception):  # noqa: N818 - a refusal is an answer, not a fault
    """A request that will not be carried out, with every reason in words for a person."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(*reasons)
        self.reasons = reasons

    def __str__(self) -> str:
        return "\n".join(self.reasons)


class Referral(Refusal, ABC):
    """Refused to one person, but a second may allow it."""

    @abstractmethod
    def refer(self) -> Any:
        """Files the request and returns it. Call it once the refused work is rolled back."""


def refuse_if_any(reasons: list[str]) -> None:
    if reasons:
        raise Refusal(*reasons)


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise Refusal("Give a reason: it is kept with the change.")


def refuse_future(today: date, *days: date | None) -> None:
    for day in days:
        if day and day > today:
            raise Refusal(f"{day} is in the future.")
