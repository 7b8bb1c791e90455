from collections.abc import Iterable

from django.db import transaction

from common.db.locks import lock_bulk_work
from common.refusals import refuse_if_any
from tariffs.book import parse_book, read_source, shipped_paths
from tariffs.models import Edition, UsedVersion, Utility
from tariffs.queries import used_versions
from tariffs.rules.editions import reasons_against_edition


@transaction.atomic
def install_book(source: str, *, actor: str, shipped: bool = False) -> tuple[Edition, bool]:
    """The edition now in force, and whether it is new."""
    book = parse_book(source)
    lock_bulk_work(shared=False)
    utility, _ = Utility.objects.get_or_create(code=book.name)
    if current := utility.edition:
        if current.source == source:
            return current, False
        used = used_versions(book.name)
        refuse_if_any(reasons_against_edition(current.tariff.book, book, used))
    edition = Edition.objects.create(
        utility=utility,
        number=current.number + 1 if current else 1,
        source=source,
        shipped=shipped,
        installed_by=actor,
    )
    utility.edition, utility.name, utility.currency = edition, book.title, book.currency
    utility.save(update_fields=["edition", "name", "currency"])
    return edition, True


def install_shipped_books(*, actor: str) -> list[Edition]:
    """The new editions. A utility that has loaded a book of its own keeps it."""
    own = set(Utility.objects.filter(edition__shipped=False).values_list("code", flat=True))
    results = [
        install_book(read_source(path), actor=actor, shipped=True)
        for name, path in shipped_paths().items()
        if name not in own
    ]
    return [edition for edition, is_new in results if is_new]


def mark_versions_used(used: Iterable[tuple[int, str]]) -> None:
    """Takes pairs of a utility's key and a version's."""
    UsedVersion.objects.bulk_create(
        [UsedVersion(utility_id=utility_id, key=key) for utility_id, key in sorted(used)],
        ignore_conflicts=True,
    )
