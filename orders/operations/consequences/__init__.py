"""What completing each kind of order does. All of it happens in the caller's transaction."""

from collections.abc import Callable

from orders.operations.consequences import meters, service, valves
from orders.operations.consequences.visit import Visit
from orders.rules.orders import Kind


def _at_cost(code: str) -> Callable[[Visit], None]:
    def charge(visit: Visit) -> None:
        visit.record_reads()
        visit.assess(code)

    return charge


def _copy_tariff(visit: Visit) -> None:
    visit.assess("tariff-copy", free="" if visit.has_costs else "No paper copy was made.")


def _work_receipt_point(visit: Visit) -> None:
    """No customer's service changes, and the decision was recorded when the order was raised."""


CONSEQUENCES: dict[str, Callable[[Visit], None]] = {
    Kind.TURN_ON: service.start,
    Kind.TRANSFER: service.start,
    Kind.TURN_OFF: service.stop,
    Kind.READ: meters.read,
    Kind.METER_SET: meters.set_another,
    Kind.METER_EXCHANGE: meters.exchange,
    Kind.METER_REMOVAL: meters.remove,
    Kind.METER_TEST: meters.judge_accuracy,
    Kind.RELOCATION: _at_cost("meter-relocation"),
    Kind.DISCONNECT: valves.disconnect,
    Kind.RECONNECT: valves.reconnect,
    Kind.FIELD_COLLECTION: _at_cost("field-collection"),
    Kind.TAMPERING: valves.investigate_tampering,
    Kind.CUT_AND_PLUG: valves.cut_and_plug,
    Kind.TIE_IN: valves.tie_in,
    Kind.LEAK: valves.make_safe,
    Kind.CONSTRUCTION: valves.construct,
    Kind.TARIFF_COPY: _copy_tariff,
    Kind.SHUT_IN: _work_receipt_point,
    Kind.REOPEN: _work_receipt_point,
}

__all__ = ["CONSEQUENCES", "Visit"]
