"""Reading a PDF back, with a library that had no part in typesetting it."""

from io import BytesIO

from pypdf import PdfReader


def read(pdf):
    return PdfReader(BytesIO(pdf), strict=True)


def pages(pdf):
    """Each page's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in read(pdf).pages]


def text(pdf):
    return " ".join(pages(pdf))


def tags(pdf):
    """Every element of the structure tree, in reading order."""

    def walk(node):
        node = node.get_object()
        if isinstance(node, list):
            for each in node:
                yield from walk(each)
        elif isinstance(node, dict) and "/S" in node:
            yield node
            if "/K" in node:
                yield from walk(node["/K"])

    return list(walk(read(pdf).root_object["/StructTreeRoot"]["/K"]))


def claims_accessibility(pdf):
    return b"pdfuaid:part" in read(pdf).root_object["/Metadata"].get_data()
