"""The lists that counties are owed: of shut-offs made, and in winter of those to come."""

from collections import defaultdict
from datetime import date, datetime
from operator import attrgetter

from accounts.operations.alerts import raise_alert
from accounts.operations.chunks import in_chunks, keys_of
from common import outbox
from orders.models import Case, County, Listing
from orders.queries import guard
from orders.queries.dossiers import Dossiers
from orders.rules.orders import Ground
from tariffs.book import version_on
from tariffs.book.collections import Disconnection
from tariffs.models import Utility


def tell_the_welfare_department(case: Case, off_at: datetime, *, now: datetime) -> None:
    """At once, so that no deadline can be missed. With no address on record, staff must."""
    account, utility = case.account, case.account.utility
    day = utility.calendar.day_of(off_at)
    terms = guard.terms_of(account, day)
    if case.ground != Ground.NONPAYMENT or not (terms and terms.welfare_list_hours):
        return
    listing, is_new = Listing.objects.get_or_create(
        case=case,
        kind=Listing.Kind.WELFARE,
        defaults={"county": account.premises.county, "date": day},
    )
    county = Dossiers([account]).county(account)
    if is_new and county and county.welfare_email:
        heading = f"Disconnected for nonpayment on {utility.calendar.show(off_at)}"
        _mail(utility, county.welfare_email, heading, [listing])
    elif is_new:
        text = (
            f"Tell the welfare department of {account.premises.county or 'the'} county, within "
            f"{terms.welfare_list_hours} hours, that account {account.number} was disconnected. "
            "No e-mail address is on record for it."
        )
        topic, key = "A county must be told", f"welfare:{listing.pk}"
        raise_alert(utility, topic, text, key=key, now=now, account=account, about=listing)


def list_for_family_services(utility: Utility, today: date, actor: str) -> int:
    """A daily step: for each county that asked, lists of the homes newly under notice."""
    terms = version_on(utility.book.disconnection, today)
    if terms is None or not utility.counties.exclude(services_email="").exists():
        return 0
    unlisted = Case.objects.filter(
        status=Case.Status.OPEN, ground=Ground.NONPAYMENT, notice__date__lte=today
    ).exclude(listings__kind=Listing.Kind.SERVICES)

    def list_them(keys: list[int]) -> int:
        still = unlisted.filter(account__in=keys).values("account")
        accounts = utility.accounts.filter(pk__in=still).select_related("customer", "premises")
        lists = _lists_owed(guard.Standings(list(accounts), today), terms)
        for county, listings in lists.items():
            Listing.objects.bulk_create(listings)
            _mail(utility, county.services_email, "To be disconnected for nonpayment", listings)
        return sum(map(len, lists.values()))

    return in_chunks(keys_of(utility.accounts.filter(pk__in=unlisted.values("account"))), list_them)


def _lists_owed(standings: guard.Standings, terms: Disconnection) -> dict[County, list[Listing]]:
    today, lists = standings.day, defaultdict(list)
    for case in sorted(standings.dossiers.cases, key=attrgetter("pk")):
        rules, county = standings.guard(case, terms), standings.dossiers.county(case.account)
        if county and any(map(rules.needs_listing, (today, case.notice.earliest_date or today))):
            listing = Listing(case=case, kind=Listing.Kind.SERVICES, county=county.name, date=today)
            lists[county].append(listing)
    return lists


def _mail(utility: Utility, recipient: str, heading: str, listings: list[Listing]) -> None:
    lines = []
    for listing in listings:
        account, notice = listing.case.account, listing.case.notice
        ahead = f"from {notice.earliest_date}" * (listing.kind == Listing.Kind.SERVICES)
        details = (account.customer.name, account.premises.address, account.customer.phone, ahead)
        lines.append("; ".join(filter(None, details)))
    body = "\n".join([f"{heading}:", "", *lines, "", utility.name])
    subject = f"{utility.name}: {heading.lower()}"
    outbox.queue([outbox.Mail(f"list:{listings[0].pk}", recipient, utility.email, subject, body)])
