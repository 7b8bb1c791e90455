"""What a new edition of a book may change."""

from collections.abc import Collection

from tariffs.book import Book
from tariffs.book.versions import Version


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


def _substance(version: Version) -> dict[str, object]:
    """All but its last day, which a successor may set."""
    return {name: value for name, value in version if name != "until"}
