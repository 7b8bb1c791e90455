"""Mill Road: 650 feet at $19,500, agreed on 2026-04-06 and built on 2026-05-05."""

from decimal import Decimal
from itertools import count

from billing.operations.payments import NewPayment, take_payment
from orders.models import FeasibilityStudy, Participant
from orders.operations.extensions import agreements, requests, taps
from orders.queries.extension_register import register_against_ledger, with_figures
from tariffs.models import Utility
from tests.office import by_clerk, on
from tests.orders.kit import apply, clerk_at, complete, fresh, new_meter, start_order

ASKED, AGREED, BUILT, LAST_DAY = "2026-03-02", "2026-04-06", "2026-05-05", "2033-04-06"
_meters = count(1)


def requested(applicants=3, place="Mill Road", **details):
    people = [
        Participant(name=f"Applicant {n}", address=f"{n} {place}", **details)
        for n in range(1, applicants + 1)
    ]
    utility = Utility.objects.get(code="ohio-gas")
    extension = requests.request_extension(utility, place, people[0], **by_clerk(ASKED))
    for each in people[1:]:
        requests.add_applicant(extension, each, **by_clerk(ASKED))
    return extension


def estimated(applicants=3, feet=650, cost=19500, **details):
    extension = requested(applicants, **details)
    return requests.give_estimate(extension, Decimal(feet), Decimal(cost), **by_clerk(ASKED))


def studied(extension):
    """At 18% a year."""
    parts = {
        "operation": "0.03",
        "taxes": "0.04",
        "depreciation": "0.025",
        "rate_of_return": "0.085",
    }
    study = FeasibilityStudy(**{name: Decimal(part) for name, part in parts.items()})
    requests.record_study(extension, study, **by_clerk(ASKED))
    return fresh(extension)


def signed(extension, **terms):
    agreements.draw_up(extension, **terms, **by_clerk(AGREED))
    for each in extension.applicants:
        agreements.agree_meter_location(each, "North wall", **by_clerk(AGREED))
        agreements.record_signature(each, owner=each.name, day=on(AGREED), **by_clerk(AGREED))
    return fresh(extension)


def pay(participant, day=AGREED):
    participant = fresh(participant)
    take_payment(NewPayment(participant.account, on(day), participant.share, "1"), actor="cashier")


def ordered(extension, **terms):
    extension = signed(extension, **terms)
    for each in extension.applicants.exclude(account=None):
        pay(each)
    return agreements.order_main(extension, **clerk_at(AGREED))


def built(extension=None, **terms):
    extension = extension or estimated()
    complete(ordered(extension, **terms), BUILT)
    return fresh(extension)


def applied(address, day):
    return apply(f"{day} 08:00", day, address=address, short_notice=True)


def turn_on(application, day, **more):
    meter = new_meter(f"X{next(_meters)}")
    report = {"new_meter": meter, "leak_test_passed": True, "piping_inspected_by": "County"}
    return complete(start_order(application), day, **report, **more).account


def tap(extension, address, day, role="tap", reported=None, **details):
    application = applied(address, day)
    newcomer = Participant(name="Robin", role=role, premises=application.premises, **details)
    taps.record_tap(extension, newcomer, **by_clerk(day))
    return turn_on(application, day, reported=reported)


def register(extension, figure):
    """Each depositor's, once the register is found to agree with the ledger."""
    assert list(register_against_ledger()) == []
    depositors = with_figures(extension.participants.exclude(account=None))
    return [getattr(each, figure) for each in depositors]


def amounts(*texts):
    return [Decimal(each) for each in texts]
