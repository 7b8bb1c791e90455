"""May this account be disconnected, on this ground, at this moment?

Every door that can shut gas off asks `judge`. It knows only what it is handed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple, cast, get_args

from orders.rules.orders import AT_ONCE, Ground
from tariffs.book.collections import Disconnection, NoticedGround
from tariffs.book.terms import Weekday
from tariffs.rules.calendar import BusinessCalendar

_DAY = timedelta(days=1)
_DAYS_TO_LOOK_AHEAD = 400
_SOON = timedelta(days=7)

CERTIFICATE = "A medical certificate"
UNREAD_CERTIFICATE = "An unread medical certificate"


class Protection(NamedTuple):
    name: str
    first_day: date
    last_day: date | None
    """None until someone lifts it."""


class Contact(NamedTuple):
    day: date
    mailed: bool


@dataclass(frozen=True, kw_only=True)
class Standing:
    """All that bears on one ground for one account. Letters are dated by when they went out."""

    is_home: bool
    """The service is residential, or residential tenants depend on it."""
    has_tenants: bool = False
    objections: Sequence[str] = ()
    """What no waiting will change, such as that the sum has been paid."""
    protections: Sequence[Protection] = ()
    notice: date | None = None
    promised: date | None = None
    """The latest of the earliest days that its letters named."""
    contacts: Sequence[Contact] = ()
    tenants_notice: date | None = None
    tenants_wait_until: date | None = None
    """Where the owner asks for the shut-off: the end of the tenants' notice."""
    county_asked: bool = False
    county_told: date | None = None


class Verdict(NamedTuple):
    reasons: list[str]
    first_moment: datetime | None
    """From the moment asked about. None if something must happen first."""
    last_moment: datetime | None = None
    """When that stretch of lawful time ends, if it does."""
    is_ripe: bool = False
    """Nothing stands in the way but the day of the week or the hour."""

    @property
    def allowed(self) -> bool:
        return not self.reasons


def judge(
    ground: Ground,
    standing: Standing,
    moment: datetime,
    *,
    terms: Disconnection | None,
    calendar: BusinessCalendar,
) -> Verdict:
    if ground in AT_ONCE:
        return Verdict([], moment, is_ripe=True)
    if ground is Ground.REQUEST:
        return _on_request(standing, moment, calendar)
    if terms is None or ground.value not in terms.grounds:
        words = ground.replace("-", " ")
        return Verdict([f"The tariff book permits no disconnection for {words}."], None)
    return Guard(ground, standing, terms, calendar).verdict(moment)


def _on_request(standing: Standing, moment: datetime, calendar: BusinessCalendar) -> Verdict:
    if standing.has_tenants and standing.tenants_wait_until is None:
        unwarned = "Tenants live there, and have had no notice. Cancel this order and ask again."
        return Verdict([*standing.objections, unwarned], None)
    if standing.objections:
        return Verdict(list(standing.objections), None)
    if standing.has_tenants and (until := standing.tenants_wait_until):
        # A landlord's wish does not outweigh a tenant's medical certificate.
        if endless := [each.name for each in standing.protections if each.last_day is None]:
            return Verdict([f"{name} protects the tenants." for name in endless], None)
        ends = [each.last_day + _DAY for each in standing.protections if each.last_day]
        first = calendar.at(max([until, *ends]))
        if moment < first:
            return Verdict([f"For the tenants, it must wait until {calendar.show(first)}."], first)
    return Verdict([], moment, is_ripe=True)


@dataclass(frozen=True)
class Guard:
    """For the grounds that need notice."""

    ground: Ground
    standing: Standing
    terms: Disconnection
    calendar: BusinessCalendar

    def verdict(self, moment: datetime) -> Verdict:
        today = self.calendar.day_of(moment)
        reasons = [*self.standing.objections, *self._against_the_day(today)]
        is_ripe = not reasons
        reasons += self._against_the_hour(moment)
        if not self.standing.objections:
            for opens, closes in self._lawful_hours(today):
                if moment <= closes:
                    is_soon = opens.date() <= today + _SOON
                    return Verdict(reasons, max(moment, opens), closes, is_ripe and is_soon)
        return Verdict(reasons, None)

    @property
    def notice_ends(self) -> date | None:
        """The first day on which the customer's notice has run."""
        if (sent := self.standing.notice) is None:
            return None
        terms = self.terms
        if days := terms.business_days_by_ground.get(cast(NoticedGround, self.ground)):
            return self.calendar.add_business_days(sent, days)
        if self.standing.is_home:
            return sent + terms.residential_days * _DAY
        return self.calendar.add_business_days(sent, terms.other_business_days)

    def has_lapsed(self, day: date) -> bool:
        if (ends := self.notice_ends) is None:
            return False
        return day > max(ends, self.standing.promised or ends) + self.terms.notice_lasts_days * _DAY

    def needs_contact(self, day: date) -> bool:
        winter = self.terms.winter
        return self._is_a_homes_debt and winter is not None and day in winter

    def needs_listing(self, day: date) -> bool:
        season = self.terms.county_list
        return (
            self._is_a_homes_debt and self.standing.county_asked and bool(season and day in season)
        )

    @property
    def needs_tenants_notice(self) -> bool:
        return self._is_a_homes_debt and self.standing.has_tenants and self.terms.tenant_days > 0

    @property
    def contact_ends(self) -> date | None:
        """Only a contact made once the notice had run counts."""
        ends, winter = self.notice_ends, self.terms.winter
        if ends is None or winter is None:
            return None
        waits = (
            contact.day + (winter.days + winter.mail_days * contact.mailed) * _DAY
            for contact in self.standing.contacts
            if contact.day >= ends
        )
        return min(waits, default=None)

    @property
    def tenants_notice_ends(self) -> date | None:
        ends, sent = self.notice_ends, self.standing.tenants_notice
        return sent + self.terms.tenant_days * _DAY if ends and sent and sent >= ends else None

    def expected_day(self) -> date:
        """What a new notice names: the first lawful day, if every later letter goes on time."""
        ends = self.notice_ends
        assert ends
        punctual = replace(
            self.standing,
            protections=(),
            contacts=[Contact(ends, mailed=True)],
            tenants_notice=ends,
            county_told=self.standing.notice,
        )
        return replace(self, standing=punctual).first_day(ends) or ends

    def soonest_day(self, today: date) -> date | None:
        """What a customer must reckon with: every step still to come is taken at once."""
        if (ends := self.notice_ends) is None:
            return None
        standing, step = self.standing, max(today, ends)
        hurried = replace(
            standing,
            contacts=[*standing.contacts, Contact(step, mailed=False)],
            tenants_notice=standing.tenants_notice if self.tenants_notice_ends else step,
            county_told=standing.county_told or today,
        )
        return replace(self, standing=hurried).first_day(today)

    def first_day(self, since: date) -> date | None:
        return next((opens.date() for opens, _ in self._lawful_hours(since)), None)

    @property
    def _is_a_homes_debt(self) -> bool:
        return self.ground is Ground.NONPAYMENT and self.standing.is_home

    def _against_the_day(self, day: date) -> Iterator[str]:
        for name, first_day, last_day in self.standing.protections:
            if first_day <= day <= (last_day or date.max):
                yield f"{name} protects it {f'through {last_day}' if last_day else 'until lifted'}."
        if (ends := self.notice_ends) is None:
            yield "No notice of disconnection has gone out."
            return
        if day < (first := max(ends, self.standing.promised or ends)):
            yield f"Notice went out on {self.standing.notice}, and allows it from {first}."
        if self.has_lapsed(day):
            yield f"The notice of {self.standing.notice} has lapsed."
        if self.needs_contact(day):
            yield from _waiting("The winter contact", self.contact_ends, day)
        if self.needs_tenants_notice:
            yield from _waiting("The tenants' notice", self.tenants_notice_ends, day)
        if self.needs_listing(day):
            told = self.standing.county_told
            yield from _waiting("Notice to the county", told and told + _DAY, day)

    def _against_the_hour(self, moment: datetime) -> Iterator[str]:
        calendar, day = self.calendar, self.calendar.day_of(moment)
        if not calendar.is_business_day(day):
            yield f"{day} is {'a holiday' if calendar.is_holiday(day) else 'not a working day'}."
        elif not calendar.is_business_hours(moment):
            hours = f"{calendar.opening(day):%H:%M} to {calendar.closing(day):%H:%M}"
            yield f"It is outside business hours, which are {hours}."
        elif moment > (closes := self._closes(day)):
            which = "a holiday's eve" if calendar.is_holiday(day + _DAY) else f"a {day:%A}"
            yield f"Nobody is shut off for nonpayment after {closes:%H:%M} on {which}."

    def _closes(self, day: date) -> datetime:
        calendar, cutoff = self.calendar, self.terms.cutoff
        if self.ground is Ground.NONPAYMENT and cutoff:
            weekday = get_args(Weekday)[day.weekday()]
            if weekday in cutoff.weekdays or calendar.is_holiday(day + _DAY):
                return min(calendar.closing(day), calendar.at(day, cutoff.time))
        return calendar.closing(day)

    def _lawful_hours(self, since: date) -> Iterator[tuple[datetime, datetime]]:
        for day in (since + offset * _DAY for offset in range(_DAYS_TO_LOOK_AHEAD)):
            if self.notice_ends is None or self.has_lapsed(day):
                return
            if self.calendar.is_business_day(day) and not any(self._against_the_day(day)):
                opens, closes = self.calendar.opening(day), self._closes(day)
                if opens <= closes:
                    yield opens, closes


def _waiting(step: str, ends: date | None, day: date) -> Iterator[str]:
    if ends is None:
        yield f"{step} is still to be made."
    elif day < ends:
        yield f"{step} allows it from {ends}."
