"""The yearly review of use under an expansion rate."""

from datetime import date

from django.db.models import Exists, OuterRef

from accounts.models import Account
from accounts.operations.chunks import in_chunks, keys_of
from common.periods import add_months
from supply.models import RateReview
from supply.operations.account_flags import flag
from supply.queries.expansion import accounts_on_rate, yearly_uses
from supply.rules.expansion import DISQUALIFYING, finding_on, next_review, outside_the_range
from tariffs.book import version_on
from tariffs.book.elections import ExpansionRate
from tariffs.models import Utility

DISQUALIFIED = "No longer qualifies for its rate"


def review_rates(utility: Utility, today: date, actor: str) -> int:
    """A daily step. The tariff says that an account may be reassigned, so a person decides."""
    if (terms := version_on(utility.book.expansion_rate, today)) is None:
        return 0
    current = RateReview.objects.filter(account=OuterRef("pk"), next_date__gt=today)
    due = accounts_on_rate(utility, terms).filter(
        ~Exists(current), start_date__lte=add_months(today, -terms.review_months)
    )

    def review(keys: list[int]) -> int:
        accounts = list(due.filter(pk__in=keys).order_by("pk"))
        _review(accounts, terms, today)
        return len(accounts)

    return in_chunks(keys_of(due), review)


def _review(accounts: list[Account], terms: ExpansionRate, today: date) -> None:
    uses, reviews = yearly_uses([account.pk for account in accounts], today), []
    for account in accounts:
        finding = finding_on(ccf := uses[account.pk], terms)
        again = next_review(finding, terms, opened=account.start_date, today=today)
        reviews.append(
            RateReview(account=account, date=today, ccf=ccf, finding=finding.value, next_date=again)
        )
        if ccf is not None and finding in DISQUALIFYING:
            text = f"its yearly review failed. {outside_the_range(ccf, terms)} It may be moved."
            flag(account, DISQUALIFIED, text, occasion=today, today=today)
    RateReview.objects.bulk_create(reviews, ignore_conflicts=True)
