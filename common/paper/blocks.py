"""What a document is made of. Every value is finished text, and is printed as it stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    points: Sequence[str]


@dataclass(frozen=True)
class Details:
    """Values by label. Those that are empty are left out."""

    values: Mapping[str, str]


@dataclass(frozen=True)
class Cell:
    """A table's cell with small print beneath it."""

    text: str
    note: str = ""


@dataclass(frozen=True)
class Table:
    """The first column takes the spare width. A row of one cell heads the rows below it."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    figures: Sequence[int] = ()
    """The columns that are set to the right, counted from 0."""
    total: Sequence[str] = ()
    """A last row, in bold."""

    def __post_init__(self) -> None:
        # The typesetter would let the cells of a short row run on into the next.
        if any(len(row) not in (1, len(self.headers)) for row in self.rows):
            raise ValueError(f"A row does not fit the columns {', '.join(self.headers)}.")

    def labelled_rows(self) -> list[list[tuple[str, Cell]]]:
        """Each cell with its header, for a page too narrow for columns."""
        rows = ([Cell(each) if isinstance(each, str) else each for each in r] for r in self.rows)
        return [list(zip(self.headers, row, strict=False)) for row in rows]

    def labelled_total(self) -> list[tuple[str, str]]:
        return list(zip(self.headers, self.total, strict=True))


@dataclass(frozen=True)
class Box:
    """What the reader must not miss."""

    title: str
    text: str = ""


@dataclass(frozen=True)
class Signatures:
    """A line to write on above each label, two abreast."""

    labels: Sequence[str]


Block = Heading | Paragraph | Bullets | Details | Table | Box | Signatures
