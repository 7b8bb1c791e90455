"""What a person should be told about how a file was read."""

from collections.abc import Iterator

_MOST_NOTES = 20


class Notes:
    """In the order first made, without repeats, and few enough to read."""

    def __init__(self) -> None:
        self._notes: list[str] = []

    def __iter__(self) -> Iterator[str]:
        return iter(self._notes)

    def add(self, note: str) -> None:
        if note not in self._notes and len(self._notes) < _MOST_NOTES:
            self._notes.append(note)
