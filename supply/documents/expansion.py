"""The words of letters about an expansion rate."""

from datetime import date

from django.utils.translation import gettext as _

from billing.documents.wording import Wording, day
from common.paper import Block, Box, Paragraph
from supply.models import RateDeparture
from supply.rules.expansion import Ground
from tariffs.book import Book
from tariffs.book.elections import ExpansionRate


def term_warning(book: Book, terms: ExpansionRate, ends: date) -> Wording:
    figures = {"rate": _title(book, terms.schedule), "day": day(ends), "source": terms.source}
    text = _(
        "The term runs from the first gas service at your premises, whoever was the customer. "
        "After it you are served under another rate (%(source)s). We will tell you which."
    )
    box = Box(_("Your premises may take %(rate)s only until %(day)s") % figures)
    return Wording(
        "term-warning", _("The end of your rate's term"), [box, Paragraph(text % figures)]
    )


def departure(book: Book, terms: ExpansionRate, move: RateDeparture) -> Wording:
    figures = {
        "old": _title(book, move.old_schedule),
        "new": _title(book, move.schedule),
        "day": day(move.start_date),
        "source": terms.source,
    }
    why = {
        Ground.NOTICE: _("You gave us written notice to leave %(old)s (%(source)s)."),
        Ground.REVIEW: _("Your yearly use no longer qualifies for %(old)s (%(source)s)."),
        Ground.TERM: _(
            "%(old)s lasts for a fixed term from the first gas service at your premises, whoever "
            "was the customer. That day ends the term (%(source)s)."
        ),
    }[Ground(move.ground)]
    blocks: list[Block] = [
        Box(_("From %(day)s you are served under %(new)s") % figures),
        Paragraph(why % figures),
        Paragraph(_("A bill that spans this date is split by days.")),
    ]
    return Wording("rate-change", _("Your rate is changing"), blocks)


def departure_withdrawn(book: Book, move: RateDeparture) -> Wording:
    text = _("You stay on %(rate)s. The move on %(day)s will not take place") % {
        "rate": _title(book, move.old_schedule),
        "day": day(move.start_date),
    }
    return Wording("rate-change-withdrawn", _("Your rate is not changing"), [Box(text)])


def _title(book: Book, schedule: str) -> str:
    return book.versions_of(schedule)[-1].title
