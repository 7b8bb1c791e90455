from enum import StrEnum


class Gas(StrEnum):
    """Whether gas can flow to a premises."""

    ON = "on"
    OFF = "off"
    CUT = "cut-and-plugged"
