"""The changes to an account's terms that belong to a programme's own jobs."""

from pydantic import StrictBool

from tariffs.book.versions import Code, Part, Text


class Reserved(Part):
    """For one schedule. Each text is the title of the job that makes that change."""

    opening: Text | None = None
    joining: Text | None = None
    leaving: Text | None = None
    supplier: Text | None = None
    negotiated: Text | None = None
    inputs: dict[Code, Text] = {}
    next_occupant: dict[Code, Code | StrictBool] = {}
    """Choices that were the customer's own, with what the next occupant starts on."""
    hands_on_supplier: StrictBool = True
    next_schedule: Code | None = None
    """What the next occupant starts on, where this schedule was the customer's own."""
