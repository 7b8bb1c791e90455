"""Notices as letters, from the copy of their words that they keep."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from billing.documents.wording import day, sender_of
from billing.models import Notice, NoticeCopy
from common import paper
from common.outbox import Document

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
