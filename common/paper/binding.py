"""Joining PDFs into one as a stream, since a PDF library would hold every page until the end."""

from array import array
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import cast

from pypdf import PageObject, PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, NameObject, PdfObject

_CATALOG, _PAGE_TREE = 1, 2


def bind(pdfs: Iterable[bytes], *, two_sided: bool = False) -> Iterator[bytes]:
    """Keeps the pages alone, without tags. If two-sided, each PDF starts on a new sheet."""
    binder = _Binder()
    for pdf in pdfs:
        binder.add(pdf, two_sided)
        yield binder.take()
    binder.finish(two_sided)
    yield binder.take()


class _Binder:
    def __init__(self) -> None:
        self._buffer = BytesIO()
        self._buffer.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")
        self._taken = 0
        self._offsets = array("Q", [0, 0, 0])
        self._pages = array("Q")

    def add(self, pdf: bytes, two_sided: bool) -> None:
        with PdfReader(BytesIO(pdf)) as reader:
            pages = list(reader.pages)
            if two_sided and len(pages) % 2:
                size = pages[-1].mediabox
                pages.append(PageObject.create_blank_page(None, size.width, size.height))
            copied: dict[int, int] = {}
            for page in pages:
                page.pop("/Parent", None)
                self._renumber(page, copied)
                page[NameObject("/Parent")] = IndirectObject(_PAGE_TREE, 0, None)
                self._pages.append(self._reserve())
                self._write(self._pages[-1], page)

    def finish(self, two_sided: bool) -> None:
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        self._write(_PAGE_TREE, f"<</Type/Pages/Count {len(self._pages)}/Kids[{kids}]>>")
        sides = "DuplexFlipLongEdge" if two_sided else "Simplex"
        printing = f"/ViewerPreferences<</Duplex/{sides}/PrintScaling/None>>"
        self._write(_CATALOG, f"<</Type/Catalog/Pages {_PAGE_TREE} 0 R{printing}>>")
        start, size = self._position(), len(self._offsets)
        self._buffer.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._buffer.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets[1:])
        trailer = b"trailer\n<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n"
        self._buffer.write(trailer % (size, _CATALOG, start))

    def take(self) -> bytes:
        written, self._buffer = self._buffer.getvalue(), BytesIO()
        self._taken += len(written)
        return written

    def _renumber(self, item: PdfObject, copied: dict[int, int]) -> PdfObject:
        """Writes out all that the item refers to, and points it at the copies."""
        if isinstance(item, IndirectObject):
            if item.idnum not in copied:
                number = copied[item.idnum] = self._reserve()
                self._write(number, self._renumber(cast(PdfObject, item.get_object()), copied))
            return IndirectObject(copied[item.idnum], 0, None)
        if isinstance(item, DictionaryObject | ArrayObject):
            for key, value in list(item.items()):
                item[key] = self._renumber(value, copied)
        return item

    def _reserve(self) -> int:
        self._offsets.append(0)
        return len(self._offsets) - 1

    def _write(self, number: int, body: PdfObject | str) -> None:
        self._offsets[number] = self._position()
        self._buffer.write(b"%d 0 obj\n" % number)
        if isinstance(body, PdfObject):
            body.write_to_stream(self._buffer)
        else:
            self._buffer.write(body.encode())
        self._buffer.write(b"\nendobj\n")

    def _position(self) -> int:
        return self._taken + self._buffer.tell()
