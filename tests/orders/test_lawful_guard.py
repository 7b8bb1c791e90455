"""Thousands of random histories put to the pure guard, with the checker as the judge.

Letters go out here at any time, too early as well, since the guard must not trust their order.
"""

from collections import Counter
from datetime import UTC, date, datetime, time
from random import Random
from zoneinfo import ZoneInfo

from orders.rules.guard import Contact, Protection, Standing
from tests.orders import checker
from tests.orders.arrears import ohio_verdict
from tests.orders.checker import OHIO, Bill, Letter, Log, Payment, Shelter, days

HISTORIES, STEPS = 2000, 9
HOURS = [time(h, m) for h, m in [(7, 59), (8, 0), (10, 0), (12, 30), (12, 31), (16, 30), (16, 31)]]
CLOCKS = [OHIO, UTC, ZoneInfo("Pacific/Auckland")]


class History:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.today = date(2026, 1, 1) + days(random.randrange(3 * 365))
        self.ground = "fraud" if random.random() < 0.1 else "nonpayment"
        is_home = random.random() < 0.8
        self.log = Log(residential=is_home, has_tenants=is_home and random.random() < 0.2)
        self.log.bills = [
            Bill(self.today - days(n), self.today - days(n - 15), 9000) for n in (46, 16)
        ]
        self.notice = None
        self.give_notice()

    def step(self):
        weights = {
            self.bill: 2,
            self.pay: 2,
            self.return_a_payment: 2,
            self.give_notice: 1,
            self.postmark: 2,
            self.fail_to_send: 0.5,
            self.make_contact: 6,
            self.tell_tenants: 3,
            self.certify: 1,
            self.shelter: 1,
        }
        self.today += days(self.random.choice([0, 1, 1, 2, 3, 5, 7, 13, 14]))
        self.random.choices(list(weights), list(weights.values()))[0]()

    def bill(self):
        self.log.bills.append(Bill(self.today, self.today + days(15), 7000))

    def pay(self):
        cents = self.random.choice([1, 4500, 8999, 9000])
        self.log.payments.append(Payment(self.today, cents))

    def return_a_payment(self):
        if self.log.payments:
            self.random.choice(self.log.payments).returned = self.today

    def give_notice(self):
        """For the first bill. Only the newest notice is acted on."""
        self.notice = Letter(self.today, self.today, 9000, self.ground)
        self.log.notices = [self.notice]

    def postmark(self):
        self.notice.went_out = self.today

    def fail_to_send(self):
        self.notice.went_out = None

    def make_contact(self):
        in_person = self.random.random() < 0.5
        self.log.winter_contacts.append(Letter(self.today, self.today, in_person=in_person))

    def tell_tenants(self):
        self.log.tenant_notices = [Letter(self.today, self.today)]

    def certify(self):
        if self.log.residential:
            self.log.certificates.append(self.today)

    def shelter(self):
        name, first = (
            self.random.choice(["A plan", "A hold"]),
            self.today + days(self.random.randrange(3)),
        )
        self.log.shelters.append(Shelter(name, first, first + days(self.random.randrange(20))))

    def standing(self):
        log = self.log
        paid = sum(each.cents for each in log.payments if not each.returned)
        return Standing(
            is_home=log.residential,
            has_tenants=log.has_tenants,
            objections=["It is paid."] * (paid >= 9000 and self.ground == "nonpayment"),
            protections=[
                *(Protection("A certificate", *span) for span in checker.certified(log)),
                *(Protection(each.name, each.first, each.last) for each in log.shelters),
            ],
            notice=self.notice.went_out,
            contacts=[Contact(c.went_out, mailed=not c.in_person) for c in log.winter_contacts],
            tenants_notice=log.tenant_notices[0].went_out if log.tenant_notices else None,
        )

    def moment(self):
        local = datetime.combine(self.today, self.random.choice(HOURS), OHIO)
        return local.astimezone(self.random.choice(CLOCKS))


def test_no_random_history_gets_an_unlawful_yes_and_many_get_a_lawful_one(record_property):
    seen = Counter()
    for seed in range(HISTORIES):
        history = History(seed)
        for _ in range(STEPS):
            history.step()
            log, ground, moment = history.log, history.ground, history.moment()
            verdict = ohio_verdict(ground, standing := history.standing(), moment)
            promised = [moment] * verdict.allowed + [verdict.first_moment, verdict.last_moment]
            for each in filter(None, promised):
                assert checker.objections(log, each, ground) == [], (seed, each, log)
            objections = checker.objections(log, moment, ground)
            seen.update(objections)
            if verdict.allowed:
                seen["allowed"] += 1
                seen["allowed in winter"] += log.residential and history.today.month in (12, 1, 2)
                seen["allowed with tenants"] += log.has_tenants
                break
            # Nor may it refuse without cause. The book adds these two to what the rules ask.
            is_stricter = ground == "fraud" or "lapsed" in " ".join(verdict.reasons)
            assert objections or standing.objections or is_stricter, (seed, moment, verdict)
    record_property("seen", dict(seen))
    assert seen["allowed"] >= HISTORIES // 5
    assert len(seen) == 15, "each rule must come into play"
    assert min(seen.values()) >= 10


def test_the_checkers_holidays_are_the_books():
    for day in (date(2025, 1, 1) + days(n) for n in range(5 * 365)):
        noon = datetime.combine(day, time(12), OHIO)
        verdict = ohio_verdict("fraud", Standing(is_home=True, notice=day - days(10)), noon)
        assert verdict.allowed == checker.is_business_day(day), day
