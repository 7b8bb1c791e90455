"""What a new edition of a book may change."""

from collections.abc import Collection

from tariffs.book import Book
from tariffs.book.versions import Part


def reasons_against_edition(current: Book, proposed: Book, used: Collection[str]) -> list[str]:
    reasons = []
    if used and proposed.currency != current.currency:
        reasons.append(f"currency: bills have been issued in {current.currency}.")
    successors = dict(proposed.dated_parts())
    for key, version in current.dated_parts():
        if key not in used:
            continue
        if key not in successors:
            reasons.append(f"{key}: a bill has used this version, so it cannot be removed.")
        elif _substance(successors[key]) != _substance(version):
            reasons.append(
                f"{key}: a bill has used this version, so it cannot change. "
                "Add a version with a later date, or a higher revision to correct a mistake."
            )
    return reasons


def _substance(value: object) -> object:
    """All but a version's last day, which a successor may set, and its notes on assumptions."""
    if isinstance(value, Part):
        return {key: _substance(each) for key, each in value if key not in ("until", "assumed")}
    return tuple(map(_substance, value)) if isinstance(value, tuple) else value
