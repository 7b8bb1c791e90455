"""Notices as letters, from the copy of their words that they keep."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from billing.documents.wording import day, sender_of
from billing.models import Notice, NoticeCopy
from common import paper
from common.db.bulk import batches
from common.outbox import Document

_LETTERS_AT_A_TIME = 10
_STORABLE = (paper.Heading, paper.Paragraph, paper.Bullets, paper.Details, paper.Box)
_KINDS = {kind.__name__: kind for kind in _STORABLE}


def dump_blocks(blocks: Sequence[paper.Block]) -> list[list[Any]]:
    """Details are kept as pairs, since PostgreSQL would reorder an object's keys."""
    return [
        ["Details", {"values": list(block.values.items())}]
        if isinstance(block, paper.Details)
        else [_KINDS[type(block).__name__].__name__, asdict(block)]
        for block in blocks
    ]


def blocks_of(notice: Notice) -> list[paper.Block]:
    return [
        paper.Details(dict(fields["values"])) if kind == "Details" else _KINDS[kind](**fields)
        for kind, fields in notice.stored_blocks
    ]


def as_text(blocks: Iterable[paper.Block]) -> str:
    return "\n\n".join("\n".join(_lines(block)) for block in blocks)


def notice_letter(copy: NoticeCopy) -> paper.Letter:
    notice, account = copy.notice, copy.notice.account
    reference = [(_("Date"), day(notice.date)), (_("Service address"), account.premises.address)]
    if copy.role != "tenants":
        reference.append((_("Account number"), account.number))
    if copy.role not in ("customer", "tenants") and notice.copies.filter(role="customer").exists():
        reference.append((_("Your copy of a letter to"), account.customer.name))
    return paper.Letter(
        sender=sender_of(account.utility),
        addressee=[copy.name, *paper.address_lines(copy.address)],
        reference=reference,
        title=notice.title,
        blocks=blocks_of(notice),
    )


def notice_document(copy_id: int) -> Document:
    copy = NoticeCopy.objects.select_related("notice").get(pk=copy_id)
    return Document(f"notice-{copy.notice_id}.pdf", paper.letters_pdf([notice_letter(copy)]))


def copies_of_day(day: date) -> QuerySet[NoticeCopy]:
    related = ("utility__edition", "customer", "premises")
    return (
        NoticeCopy.objects.filter(notice__date=day)
        .select_related(*(f"notice__account__{name}" for name in related))
        .order_by("notice__account__utility_id", "notice__account__number", "pk")
    )


def print_file(copies: QuerySet[NoticeCopy], *, two_sided: bool) -> Iterator[bytes]:
    # The PDF library is slow to import, and every command loads this module.
    from common.paper.binding import bind

    # The binder starts each PDF on a new sheet, and no two addressees may share one.
    letters = batches(map(notice_letter, copies), 1 if two_sided else _LETTERS_AT_A_TIME)
    return bind(map(paper.letters_pdf, letters), two_sided=two_sided)


def _lines(block: paper.Block) -> Iterator[str]:
    match block:
        case paper.Heading(text) | paper.Paragraph(text):
            yield text
        case paper.Box(title, text):
            yield from filter(None, (title, text))
        case paper.Bullets(points):
            yield from (f"- {point}" for point in points)
        case paper.Details(values):
            yield from (f"{label}: {value}" for label, value in values.items() if value)
