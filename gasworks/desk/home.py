"""Home: today's work, the bill run, and the money."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import messages
from django.urls import reverse

from accounts.queries import utilities_with_accounts
from billing.queries.runs import current_run, progress_of
from common.staff.pages import Page
from common.staff.queues import lengths
from common.staff.sections import Section, Tone, page_url
from gasworks.desk.charts import panels
from gasworks.desk.prices import MissingPrices, price_gaps
from gasworks.desk.queues import QUEUES
from gasworks.desk.surveys import TAKINGS
from gasworks.first_day.banner import first_day_banner
from tariffs.models import Utility


class _Tile(NamedTuple):
    title: str
    icon: str
    tone: Tone
    url: str
    length: int


class Home(Page):
    template_name = "gasworks/home/page.html"
    title = "Home"

    def sections(self) -> Iterator[Section]:
        if banner := first_day_banner(self.request):
            yield banner

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        may, utilities = self.request.user.has_perm, utilities_with_accounts()
        tiles = sorted(self._tiles(utilities), key=lambda tile: tile.tone != "bad")
        context["waiting"] = [tile for tile in tiles if tile.length]
        context["clear"] = [tile for tile in tiles if not tile.length]
        if may("billing.view_billrun") and (run := current_run()):
            context |= {"run": run, "run_url": page_url(run), "progress": progress_of(run)}
        if utilities:
            utility = self._chosen(utilities)
            context |= {"utilities": utilities, "utility": utility, "today": utility.today()}
            if may("billing.view_posting"):
                takings, taken_at = TAKINGS.latest(utility)
                context["panels"] = panels(takings, utility.currency)
                context["as_of"] = utility.calendar.show(taken_at)
        return super().get_context_data(**context)

    def _tiles(self, utilities: Sequence[Utility]) -> Iterator[_Tile]:
        counted = lengths(queue for queue in QUEUES if queue.is_open_to(self.request))
        for queue, length in counted.items():
            yield _Tile(queue.title, queue.icon, queue.tone, queue.url, length)
        if self.request.user.has_perm(MissingPrices.permission):
            gaps = price_gaps(utilities)
            yield _Tile(
                MissingPrices.title, "sell", "warning", reverse("missing_prices"), len(gaps)
            )

    def _chosen(self, utilities: Sequence[Utility]) -> Utility:
        by_code = {utility.code: utility for utility in utilities}
        asked = self.request.GET.get("utility", "")
        if asked and asked not in by_code:
            messages.warning(self.request, f"Only these have accounts: {', '.join(by_code)}.")
        return by_code.get(asked) or by_code.get(settings.MAIN_UTILITY) or utilities[0]
