"""The yearly reviews of use under an expansion rate."""

from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest

from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge, show
from supply.models import RateReview
from supply.rules.expansion import DISQUALIFYING, Finding


@admin.register(RateReview)
class RateReviewAdmin(RecordAdmin):
    list_display = ("date", "account", "used", "result", "next_date")
    list_filter = ("finding",)
    list_select_related = ("account__customer",)
    ordering = ("-date", "-pk")
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"

    @admin.display(description="Ccf in the year", ordering="ccf")
    def used(self, review: RateReview) -> str:
        return show(review.ccf)

    @admin.display(description="Finding", ordering="finding")
    def result(self, review: RateReview) -> str:
        words = review.get_finding_display()
        if review.finding in DISQUALIFYING:
            return badge(words, "warning")
        return badge(words, "good" if review.finding == Finding.QUALIFIES else "plain")

    def sections(self, request: HttpRequest, record: RateReview) -> Iterator[Section]:
        yield Details(
            "Review",
            {
                "Account": record.account,
                "Finding": self.result(record),
                "Ccf in the latest twelve months": record.ccf,
                "Next review": record.next_date,
            },
        )
