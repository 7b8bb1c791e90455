"""Random histories through the real commands, operations and database.

Several accounts share each calendar. GASWORKS_HISTORIES raises the number of histories.
"""

import os
from collections import Counter
from contextlib import nullcontext, suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from random import Random

import pytest
import time_machine

from billing.operations.disputes import open_dispute
from billing.operations.notices import record_postmark
from billing.operations.plans import PlanChoice, start_plan
from billing.operations.returns import return_payment
from common.refusals import Refusal
from orders.models import Hold
from orders.operations.cases import record_winter_contact
from orders.operations.disconnections import order_disconnection
from orders.operations.protections import place_hold
from orders.rules.orders import Ground
from tests.office import by_clerk
from tests.orders import checker
from tests.orders.arrears import certify, disconnect_order, go_ahead, report_shut_off
from tests.orders.checker import OHIO, Bill, Letter, Log, Payment, Shelter, days
from tests.orders.kit import assign, clerk_at, fresh

HISTORIES = int(os.environ.get("GASWORKS_HISTORIES", "10"))
TOGETHER, ROUNDS = 5, 14
HOURS = [time(h, m) for h, m in [(7, 59), (8, 0), (10, 0), (12, 25), (12, 31), (15, 0), (16, 31)]]


def dollars(cents):
    return Decimal(cents) / 100


class Household:
    """One account. Its log holds what the test did, and the bills and letters that it was sent."""

    def __init__(self, town, start):
        self.town, self.office, self.random = town, town.office, town.random
        kind = self.random.choice(["home", "home", "home", "shop", "landlord"])
        self.log = Log(residential=kind != "shop", has_tenants=kind == "landlord")
        customer_class = "commercial" if kind == "shop" else "residential"
        self.account = self.office.open(start_date=start, **{"class": customer_class})
        self.account.has_tenants = kind == "landlord"
        self.account.save(update_fields=["has_tenants"])
        self.register, self.payments, self.letters, self.plan = 1000, [], {}, None
        self.is_off = False

    @property
    def today(self):
        return self.town.today

    def read_meter(self):
        self.register += self.random.randrange(20, 150)
        self.office.read(self.account, {self.today: self.register})

    def open_the_mail(self):
        log, account = self.log, self.account
        charges = account.postings.filter(amount__gt=0, reverses=None, reversal=None)
        billed = charges.exclude(due_date=None).values_list("due_date", "amount")
        log.bills = [Bill(due - days(15), due, int(amount * 100)) for due, amount in billed]
        if self.plan and self.plan.last == date.max:
            # A plan cannot be in default before its first bill is past due.
            later = (bill.due for bill in log.bills if bill.dated > self.plan.first)
            self.plan.last = min(later, default=date.max)
        piles = {
            "disconnection": log.notices,
            "winter-contact": log.winter_contacts,
            "tenants": log.tenant_notices,
        }
        for notice in account.notices.filter(kind__in=piles).order_by("pk"):
            if notice not in self.letters:
                letter = Letter(notice.date, notice.date, int((notice.amount or 0) * 100))
                self.letters[notice] = letter
                piles[notice.kind].append(letter)

    def act(self, at_the_meter=False):
        weights = {
            self.pay: 6,
            self.certify: 1,
            self.agree_a_plan: 1,
            self.dispute: 1,
            self.hold: 1,
        }
        if not at_the_meter:
            weights |= {self.bounce: 6, self.postmark: 3, self.call: 3, self.press: 4}
        with suppress(Refusal):
            self.random.choices(list(weights), list(weights.values()))[0]()

    def pay(self):
        asked = self.log.notices[-1].cents if self.log.notices else 5000
        cents = max(1, self.random.choice([asked, asked, asked - 1, asked // 2, 1]))
        dated = self.today - days(self.random.choice([0, 0, 3]))
        self.log.payments.append(logged := Payment(dated, cents))
        self.payments.append((self.office.pay(self.account, dated, dollars(cents)), logged))

    def bounce(self):
        if self.payments:
            payment, logged = self.payments.pop(self.random.randrange(len(self.payments)))
            return_payment(payment, reason="R01", insufficient_funds=True, **by_clerk(self.today))
            logged.returned = self.today

    def certify(self):
        certify(self.account, self.town.now, despite_returned_check=True)
        self.log.certificates.append(self.today)

    def agree_a_plan(self):
        start_plan(self.account, PlanChoice("one-sixth"), **by_clerk(self.today))
        self.plan, self.log.has_had_a_plan = Shelter("a plan", self.today), True
        self.log.shelters.append(self.plan)

    def dispute(self):
        cents = self.random.choice([2000, 30000])
        open_dispute(self.account, dollars(cents), subject="The read", **by_clerk(self.today))
        self.log.disputed_cents += cents

    def hold(self):
        hold_for_a_while(self.town, self.account, Hold.Kind.STAFF, [self])

    def postmark(self):
        if self.letters:
            notice = self.random.choice(list(self.letters)[-2:])
            record_postmark(notice, self.today, **by_clerk(self.today))
            self.letters[notice].went_out = self.today

    def call(self):
        for case in self.account.cases.filter(status="open"):
            record_winter_contact(case, self.today, how="By phone", **by_clerk(self.today))
            self.log.winter_contacts.append(Letter(self.today, self.today, in_person=True))

    def press(self):
        """A clerk tries for an order by hand."""
        order_disconnection(self.account, Ground.NONPAYMENT, **clerk_at(self.town.now, reason=""))

    def send_a_crew(self):
        town, order = self.town, disconnect_order(self.account)
        if order is None:
            return
        try:
            order = assign(order, town.now)
            if self.random.random() < 0.9:
                go_ahead(order, town.now)
                assert checker.objections(self.log, town.now) == [], self.log
        except Refusal:
            town.seen["crews refused"] += 1
            return
        if self.random.random() < 0.25:
            self.act(at_the_meter=True)
        town.move_to(town.now + timedelta(minutes=self.random.choice([0, 1, 5, 6, 16])))
        report_shut_off(order, town.now)
        self.is_off = True
        if self.account.shutoffs.get().wrongful:
            assert self.account.orders.get(kind="reconnect", priority="urgent").waiver
            town.seen["caught as wrongful"] += 1
        else:
            assert checker.objections(self.log, town.now) == [], self.log
            town.seen["lawful"] += 1


def hold_for_a_while(town, target, kind, households):
    last = town.today + days(town.random.randrange(6))
    place_hold(target, kind, reason="Cold", last_day=last, **clerk_at(town.now))
    for each in households:
        each.log.shelters.append(Shelter("a hold", town.today, last))


class Town:
    def __init__(self, office, seed, clock):
        self.office, self.random, self.clock, self.seen = office, Random(seed), clock, Counter()
        start = date(2025, 8, 1) + days(self.random.randrange(2 * 365))
        office.price()
        self.households = [Household(self, start) for _ in range(TOGETHER)]
        for after in (30, 60):
            self.begin(start + days(after))
            self.bill()

    def move_to(self, moment):
        self.now = moment.astimezone(self.random.choice([OHIO, UTC]))
        if self.clock:
            self.clock.move_to(moment.astimezone(UTC))

    def begin(self, day):
        self.today = day
        self.move_to(datetime.combine(day, time(7), OHIO))

    def bill(self):
        for each in self.households:
            each.read_meter()
        self.office.bill(self.today)
        self.billed = self.today

    def live_a_day(self, gap):
        random = self.random
        self.begin(self.today + days(gap))
        if self.today >= self.billed + days(30):
            self.bill()
        for back in random.choice([[0]] * 6 + [[], [0, 0], [0, 9]]):
            self.office.daily(self.today - days(back))
        if random.random() < 0.04:
            utility = self.households[0].account.utility
            hold_for_a_while(self, utility, Hold.Kind.WEATHER, self.households)
        for each in self.households:
            each.open_the_mail()
            if random.random() < 0.3:
                each.act()
        for each in self.households:
            self.move_to(datetime.combine(self.today, random.choice(HOURS), OHIO))
            each.send_a_crew()
            assert (fresh(each.account.premises).gas == "off") == each.is_off
        self.households = [each for each in self.households if not each.is_off]


@pytest.mark.parametrize("seed", range(HISTORIES // TOGETHER))
def test_no_random_history_ends_in_an_unlawful_disconnection(office, seed, record_property):
    """Half are lived by the machine's clock, and half with dates far from it."""
    with time_machine.travel(date(2025, 8, 1)) if seed % 2 else nullcontext() as clock:
        town = Town(office, seed, clock)
        for gap in [15, *town.random.choices([1, 1, 2, 3, 6, 7, 13, 14], k=ROUNDS)]:
            if town.households:
                town.live_a_day(gap)
    for name, count in town.seen.items():
        record_property(name, count)
    assert seed > 1 or town.seen["lawful"] >= 1
