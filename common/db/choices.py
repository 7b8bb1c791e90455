"""Model choices from the plain enumerations that rules use."""

from enum import StrEnum


def choices_of(enumeration: type[StrEnum]) -> list[tuple[str, str]]:
    return [
        (member.value, getattr(member, "label", member.value.replace("-", " ").capitalize()))
        for member in enumeration
    ]
