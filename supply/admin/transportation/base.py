"""What the screens about transportation share."""

from django.db.models import QuerySet

from common.staff.sections import Grid, badge, link, money
from orders.admin.base import DatedJob
from supply.models import Settlement, TransportAgreement
from supply.queries.transportation.agreements import is_wound_up

_STATEMENTS = 24


class AgreementJob(DatedJob[TransportAgreement]):
    permission = "supply.change_transportagreement"

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return not is_wound_up(target)

    def name_unit(self, *names: str) -> None:
        for name in names:
            self.fields[name].label = f"{self.fields[name].label} {self.target.unit_label}"


def outcome_badge(settlement: Settlement) -> str:
    if settlement.replaced:
        return badge("Replaced")
    if settlement.is_held:
        return badge("To work off", "warning")
    if settlement.has_excess:
        return badge("Excess", "bad")
    return badge("Waived") if settlement.facts.month.waived else badge("In balance", "good")


def statements_grid(
    settlements: QuerySet[Settlement], *, more: str, accounts: bool = False
) -> Grid:
    live = settlements.filter(replaced=False).select_related("agreement__account__customer")
    return Grid(
        "Imbalance statements",
        (
            "Month",
            "Account" if accounts else "Balancing",
            *("Delivered, less UFG>", "Consumed>", "Carried>", "Amount>", "Outcome"),
        ),
        [
            (
                link(each, f"{each.month:%B %Y}"),
                each.agreement.account if accounts else "Monthly" if each.is_monthly else "Daily",
                *(each.net, each.consumed, each.closing, money(each.total), outcome_badge(each)),
            )
            for each in live.order_by("-month", "agreement")[:_STATEMENTS]
        ],
        empty="No month has been settled yet.",
        more=more,
    )
