import pytest

from common.paper import (
    Box,
    Bullets,
    Cell,
    Details,
    Heading,
    Letter,
    Paragraph,
    Sender,
    Signatures,
    Table,
    address_lines,
    letters_pdf,
)
from common.paper.binding import bind
from tests import pdfs

SENDER = Sender("Example Gas", ["555-0100"])
TWO_PAGES = [
    Table(["Row", "Sum"], [[f"Row {n}", "$1.00"] for n in range(50)], total=["All", "$50"])
]


def letter(*blocks, title="Notice", addressee=("Pat Example", "1 Sample Street")):
    return Letter(sender=SENDER, title=title, addressee=addressee, blocks=blocks)


def every_block(words):
    return [
        Heading(words),
        Paragraph(words),
        Bullets([words]),
        Details({"Label": words, "Left out": ""}),
        Table(["Item", "Sum"], [[words], [Cell("Fee", words), "$1.00"]], [1], ["All", "$1.00"]),
        Box("Mind", words),
        Signatures([words]),
    ]


def test_a_letter_is_tagged_and_shows_every_kind_of_block():
    pdf = letters_pdf([letter(*every_block("Zoë Nguyễn"))])

    assert pdfs.text(pdf).count("Zoë Nguyễn") == 8
    assert "Left out" not in pdfs.text(pdf)
    assert {"/H1", "/H2", "/P", "/L", "/Table", "/TH", "/TD"} <= {t["/S"] for t in pdfs.tags(pdf)}
    assert pdfs.claims_accessibility(pdf)
    assert pdfs.read(pdf).metadata.title == "Notice"
    assert pdfs.read(pdf).root_object["/Lang"] == "en"


@pytest.mark.parametrize(
    "words", ["<script>x</script>", '#panic("x") *b* _i_ $x$ @y', "] } \\ // = a -- b 'c'"]
)
def test_markup_stays_text(words):
    pdf = letters_pdf([letter(*every_block(words), title=words, addressee=[words])])

    assert pdfs.text(pdf).replace(" ", "").count(words.replace(" ", "")) == 10


def test_a_script_that_the_fonts_lack_costs_only_the_claim_of_conformance():
    pdf = letters_pdf([letter(Paragraph("Still here"), addressee=["Wang 王小明"])])

    assert "Wang" in pdfs.text(pdf)
    assert "/H1" in {tag["/S"] for tag in pdfs.tags(pdf)}
    assert not pdfs.claims_accessibility(pdf)


def test_controls_are_dropped_and_loose_accents_joined():
    pdf = letters_pdf([letter(Paragraph("\ufeffRe\x00ne\u0301\u202ee\ud800"))])

    assert "Renée" in pdfs.text(pdf)
    assert pdfs.claims_accessibility(pdf)


def test_empty_blocks_and_no_addressee_are_allowed():
    blocks = [Details({}), Bullets([]), Table(["Item", "Sum"], []), Signatures([]), Paragraph("")]
    bare = Letter(sender=Sender("Example Gas"), title="Report", blocks=blocks)

    assert "Report Item Sum" in pdfs.text(letters_pdf([bare]))


def test_each_letter_counts_its_own_pages_and_a_table_repeats_its_header():
    first, second, third = pdfs.pages(letters_pdf([letter(*TWO_PAGES), letter()]))

    assert "Page 1 of 2" in first
    assert "All $50" not in first
    assert all(each in second for each in ("Page 2 of 2", "Row Sum", "All $50"))
    assert "Page 1 of 1" in third


@pytest.mark.parametrize("name", ["Zed", "Zed " * 50, "Z" * 200])
def test_the_address_stays_in_the_envelopes_window(name):
    places = []

    def note(words, canvas, matrix, font, size):
        if "Z" in words:
            places.append(((canvas[4] + matrix[4]) / 72, 11 - (canvas[5] + matrix[5]) / 72))

    pdf = letters_pdf([letter(addressee=[name, "Zone 1", "Zone 2", "Zanesville, OH 43701"])])
    pdfs.read(pdf).pages[0].extract_text(visitor_text=note)

    assert len(places) >= 4
    assert all(0.875 < left < 4.4 and 2.1 < top < 3.1 for left, top in places)


def test_a_row_that_does_not_fit_its_table_is_a_fault():
    with pytest.raises(ValueError, match="does not fit"):
        Table(["A", "B", "C"], [["1", "2"]])


@pytest.mark.parametrize(
    ("address", "lines"),
    [
        ("1 Elm St", ["1 Elm St"]),
        ("1 Elm St, Bryan, OH 43506-0001", ["1 Elm St", "Bryan, OH 43506-0001"]),
        ("Mill, PO Box 5, Dryden, ON, P8N 2Z7", ["Mill", "PO Box 5", "Dryden, ON, P8N 2Z7"]),
        ("c/o Lee, Unit 4, 1 Elm St, Bryan", ["c/o Lee, Unit 4", "1 Elm St", "Bryan"]),
        ("Unit 4, 1 Elm St\r\n\r\nBryan", ["Unit 4, 1 Elm St", "Bryan"]),
        ("", []),
    ],
)
def test_an_address_is_broken_into_lines(address, lines):
    assert address_lines(address) == lines


@pytest.mark.parametrize(("two_sided", "blanks"), [(False, []), (True, [1, 5])])
def test_binding_keeps_every_page_in_order(two_sided, blanks):
    parts = [letters_pdf([each]) for each in (letter(), letter(*TWO_PAGES), letter(title="Ünï"))]

    bound = pdfs.pages(b"".join(bind(parts, two_sided=two_sided)))

    assert [page for page in bound if page] == [page for p in parts for page in pdfs.pages(p)]
    assert [index for index, page in enumerate(bound) if not page] == blanks


def test_binding_hands_on_each_part_before_it_takes_the_next():
    parts = iter([letters_pdf([letter()])] * 3)

    assert b"/Page" in next(bind(parts))
    assert len(list(parts)) == 2
