"""The changes to an account's terms that belong to a programme's own jobs."""

from collections.abc import Mapping

from pydantic import StrictBool

from tariffs.book.charges import Input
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
    exemptions: tuple[Code, ...] = ()
    """Inputs that are not handed on when zero, since that was the customer's own exemption."""

    def kept_inputs(self, declared: Mapping[str, Input]) -> list[str]:
        """Those that stay when left blank. A blank price goes back to the published one."""
        return [name for name in self.inputs if not declared[name].type.can_be_published]
