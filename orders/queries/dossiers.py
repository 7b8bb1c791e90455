"""What is on file about some accounts, other than their debts."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from operator import attrgetter

from accounts.models import Account, ScheduleSpan
from accounts.rules.premises import Gas
from billing.models import CardAttempt, Debit, Notice
from billing.queries.notices import days_gone_out
from billing.rules.cards import State
from common.db.grouping import grouped_by
from orders.models import (
    Case,
    CertificateUpload,
    County,
    Hold,
    Listing,
    MedicalCertificate,
    Succession,
)
from orders.rules.guard import CERTIFICATE, UNREAD_CERTIFICATE, Protection

_LETTERS = ("notice", "winter_notice", "tenants_notice")


def letters_of(case: Case) -> list[Notice]:
    return list(filter(None, attrgetter(*_LETTERS)(case)))


class Dossiers:
    """Each kind of fact is read once, for all the accounts, when it is first wanted.

    So make one after the accounts are locked, and another after they have been changed.
    `cases` are to be taken in place of those that are open.
    """

    def __init__(self, accounts: Sequence[Account], cases: Sequence[Case] | None = None) -> None:
        self._accounts = {account.pk: account for account in accounts}
        self._keys = list(self._accounts)
        self._given_cases = cases

    @property
    def cases(self) -> list[Case]:
        return list(self._cases.values())

    def case(self, account: Account, ground: str) -> Case | None:
        return self._cases.get((account.pk, ground))

    def went_out(self, notice: Notice | None) -> date | None:
        """For a letter of one of the cases."""
        return self._days_gone_out[notice.pk] if notice else None

    def county(self, account: Account) -> County | None:
        name = account.premises.county.strip().casefold()
        return self._counties.get((account.utility_id, name)) if name else None

    def county_told(self, case: Case) -> date | None:
        return self._listed.get(case.pk)

    def reasons_it_is_moot(self, account: Account) -> Iterator[str]:
        if account.end_date or account.pk not in self._served:
            yield f"Account {account.number} is not in service."
        elif account.premises.gas != Gas.ON:
            yield "The gas is off already."

    def successions(self, account: Account) -> Iterator[Protection]:
        for each in self._successions[account.pk]:
            yield Protection("A successor's time to apply", each.date, each.apply_by)

    def certificates(self, account: Account) -> Iterator[Protection]:
        for each in self._certificates[account.pk]:
            yield Protection(CERTIFICATE, each.first_day, each.last_day)
        for upload in self._uploads[account.pk]:
            until = upload.held_through
            name = "The wait for a decision on a certificate" if until else UNREAD_CERTIFICATE
            yield Protection(name, account.utility.calendar.day_of(upload.received_at), until)

    def holds(self, account: Account) -> list[Hold]:
        general = [hold for hold in self._holds[None] if hold.utility_id == account.utility_id]
        return sorted([*self._holds[account.pk], *general], key=attrgetter("pk"))

    def payments_held_up(self, account: Account) -> Iterator[Protection]:
        """The customer has done their part, and the delay is the company's or its processor's."""
        for debit in self._held_debits[account.pk]:
            yield Protection("An automatic payment under review", debit.date, None)
        for attempt in self._unsettled_cards[account.pk]:
            day = account.utility.calendar.day_of(attempt.started_at)
            yield Protection("A card payment whose outcome is unknown", day, None)

    @cached_property
    def _cases(self) -> dict[tuple[int, str], Case]:
        cases = self._given_cases
        if cases is None:
            cases = list(
                Case.objects.filter(account__in=self._keys, status=Case.Status.OPEN)
                .select_related(*_LETTERS)
                .defer(*(f"{letter}__stored_blocks" for letter in _LETTERS))
                .order_by("account", "pk")
            )
            for case in cases:
                case.account = self._accounts[case.account_id]
        return {(case.account_id, case.ground): case for case in cases}

    @cached_property
    def _days_gone_out(self) -> dict[int, date | None]:
        return days_gone_out([letter for case in self.cases for letter in letters_of(case)])

    @cached_property
    def _listed(self) -> dict[int, date]:
        listings = Listing.objects.filter(case__in=self.cases, kind=Listing.Kind.SERVICES)
        return dict(listings.values_list("case", "date"))

    @cached_property
    def _counties(self) -> dict[tuple[int, str], County]:
        counties = County.objects.order_by("-pk")
        return {(each.utility_id, each.name.casefold()): each for each in counties}

    @cached_property
    def _served(self) -> set[int]:
        spans = ScheduleSpan.objects.filter(account__in=self._keys)
        return set(spans.values_list("account", flat=True))

    @cached_property
    def _holds(self) -> dict[int | None, list[Hold]]:
        holds = Hold.objects.filter(account__in=self._keys) | Hold.objects.filter(account=None)
        return grouped_by("account_id", holds)

    @cached_property
    def _certificates(self) -> dict[int, list[MedicalCertificate]]:
        return grouped_by("account_id", MedicalCertificate.objects.filter(account__in=self._keys))

    @cached_property
    def _uploads(self) -> dict[int, list[CertificateUpload]]:
        uploads = CertificateUpload.objects.filter(account__in=self._keys)
        return grouped_by("account_id", uploads.only("account", "received_at", "held_through"))

    @cached_property
    def _successions(self) -> dict[int, list[Succession]]:
        return grouped_by("account_id", Succession.objects.filter(account__in=self._keys))

    @cached_property
    def _held_debits(self) -> dict[int, list[Debit]]:
        debits = Debit.objects.filter(account__in=self._keys, status=Debit.Status.HELD)
        return grouped_by("account_id", debits.only("account", "date"))

    @cached_property
    def _unsettled_cards(self) -> dict[int, list[CardAttempt]]:
        unsettled = (State.STARTED, State.PROCESSING)
        attempts = CardAttempt.objects.filter(account__in=self._keys, state__in=unsettled)
        return grouped_by("account_id", attempts)
