"""Handing a PDF to a browser."""

from collections.abc import Iterator

from django.http import HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header


def pdf_response(filename: str, pdf: bytes) -> HttpResponse:
    return HttpResponse(pdf, headers=_headers(filename, as_attachment=False))


def pdf_download(filename: str, pieces: Iterator[bytes]) -> StreamingHttpResponse:
    """For a file that is sent while it is still being made."""
    return StreamingHttpResponse(pieces, headers=_headers(filename, as_attachment=True))


def _headers(filename: str, *, as_attachment: bool) -> dict[str, str | None]:
    return {
        "Content-Type": "application/pdf",
        "Content-Disposition": content_disposition_header(as_attachment, filename),
    }
