"""Today's rates, for anybody."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.views.base import PublicPage
from tariffs.documents import fee_rates, published_rates, schedule_rates
from tariffs.queries import price_lists
from tariffs.rules.browsing import browse


class Rates(PublicPage):
    template_name = "portal/bills/rates.html"
    title = _("Current rates")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        utility = self.utility
        listing = browse(utility.book, price_lists([utility])[utility.pk], self.today)
        return super().get_context_data(
            schedules=schedule_rates(listing),
            published=list(published_rates(listing)),
            fees=list(fee_rates(listing)),
            **context,
        )
