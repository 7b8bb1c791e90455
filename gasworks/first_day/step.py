from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from django.urls import reverse

from common.staff.records import Links
from gasworks.catalogue import LOADERS
from tariffs.models import Utility


@dataclass(frozen=True, kw_only=True)
class Step:
    """What it asks for, how it stands, and where it is done."""

    title: str
    advice: str
    permission: str
    """Without it, a person sees the step and its tick but not its facts or its buttons."""
    is_done: bool
    buttons: Links
    facts: Sequence[str] = ()
    commands: Sequence[str] = ()
    is_optional: bool = False

    @classmethod
    def loading(cls, kind: str, utility: Utility, **rest: Any) -> Self:
        """One that is done by filling in a template and loading it."""
        buttons = {
            "Template, xlsx": template_url(kind, "xlsx", utility),
            "Template, CSV": template_url(kind, "csv", utility),
            f"Load {kind}": f"{reverse('upload')}?kind={kind}",
        }
        commands = [
            f"gasworks template {kind} --utility {utility.code} --xlsx {kind}.xlsx",
            f"gasworks load {kind} {kind}.xlsx",
        ]
        return cls(permission=LOADERS[kind].permission, buttons=buttons, commands=commands, **rest)


def template_url(kind: str, extension: str, utility: Utility | None) -> str:
    url = reverse("table_template", args=[kind, extension])
    return f"{url}?utility={utility.code}" if utility else url
