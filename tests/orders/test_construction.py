from orders.operations.construction import order_construction, record_winter_decision
from tariffs.models import Utility
from tests.orders.kit import assign, clerk_at, complete, refused


def ordered(when):
    utility = Utility.objects.get(code="ohio-gas")
    return order_construction(utility, "Mill Road", winter_months=[12, 1, 2, 3], **clerk_at(when))


def test_nothing_is_scheduled_or_built_in_winter_without_a_decision(office):
    order = assign(ordered("2026-11-30"), "2026-11-30")
    with refused("Building in December needs a recorded decision"):
        complete(order, "2026-12-01")
    with refused("Building in March needs a recorded decision"):
        assign(order, "2027-03-31")
    assert complete(order, "2027-04-01").status == "completed"


def test_a_decision_is_recorded_once_and_lets_the_work_go_ahead(office):
    order = ordered("2026-12-01")
    record_winter_decision(order, decision="The ground is soft.", **clerk_at("2026-12-02"))
    with refused("is not waiting for a decision"):
        record_winter_decision(order, decision="Again", **clerk_at("2026-12-02"))
    assert complete(assign(order, "2026-12-03"), "2026-12-03").status == "completed"
    assert order.events.filter(summary__contains="The ground is soft.", actor="clerk").exists()
