"""The kinds of order, and the one life cycle that they share."""

from enum import StrEnum

from common.refusals import Refusal


class Kind(StrEnum):
    TURN_ON = "turn-on"
    TURN_OFF = "turn-off"
    TRANSFER = "transfer"
    READ = "read"
    METER_SET = "meter-set"
    METER_EXCHANGE = "meter-exchange"
    METER_REMOVAL = "meter-removal"
    METER_TEST = "meter-test"
    RELOCATION = "relocation"
    DISCONNECT = "disconnect"
    RECONNECT = "reconnect"
    FIELD_COLLECTION = "field-collection"
    TAMPERING = "tampering"
    CUT_AND_PLUG = "cut-and-plug"
    TIE_IN = "tie-in"
    LEAK = "leak"
    CONSTRUCTION = "construction"
    TARIFF_COPY = "tariff-copy"
    SHUT_IN = "shut-in"
    REOPEN = "reopen"

    @property
    def label(self) -> str:
        return _LABELS.get(self) or self.value.replace("-", " ").capitalize()


_LABELS = {
    Kind.TAMPERING: "Tampering investigation",
    Kind.TIE_IN: "Tie-in",
    Kind.LEAK: "Leak or emergency",
    Kind.TARIFF_COPY: "Copy of the tariff",
    Kind.SHUT_IN: "Shut-in of a receipt point",
    Kind.REOPEN: "Reopening of a receipt point",
}
STARTS_SERVICE = frozenset({Kind.TURN_ON, Kind.TRANSFER})
SHUTS_OFF = frozenset({Kind.TURN_OFF, Kind.DISCONNECT})
_AT_A_RECEIPT_POINT = frozenset({Kind.SHUT_IN, Kind.REOPEN})
HAS_OWN_OPERATION = STARTS_SERVICE | SHUTS_OFF | _AT_A_RECEIPT_POINT | {Kind.RECONNECT}
"""Each has conditions of its own, so none can be raised as an ordinary order."""
NEEDS_NO_ACCOUNT = frozenset({Kind.LEAK, Kind.CONSTRUCTION, Kind.TARIFF_COPY})


class Ground(StrEnum):
    """Why gas is shut off."""

    SAFETY = "safety"
    TAMPERING = "tampering"
    REQUEST = "customer-request"
    NONPAYMENT = "nonpayment"
    FRAUD = "fraud"
    NO_ACCESS = "no-access"
    CURTAILMENT = "curtailment"
    IMBALANCE = "imbalance"
    NO_SUPPLY = "no-supply"

    @property
    def label(self) -> str:
        return _GROUNDS.get(self) or self.value.replace("-", " ").capitalize()


_GROUNDS = {
    Ground.NO_ACCESS: "No access to the meter",
    Ground.CURTAILMENT: "Overrunning a curtailment",
    Ground.IMBALANCE: "Failure to balance",
    Ground.NO_SUPPLY: "Failure to keep a supply",
}
AT_ONCE = frozenset({Ground.SAFETY, Ground.TAMPERING})
NOTICED = frozenset(Ground) - AT_ONCE - {Ground.REQUEST}
"""These need a notice first, and a go-ahead at the meter."""
NEEDS_NO_CLEARING = frozenset({Ground.NONPAYMENT, Ground.REQUEST})
"""On any other ground, staff must record that the cause is put right."""


class Told(StrEnum):
    """How the people there were told, on the day."""

    ADULT = "an-adult"
    POSTED = "notice-posted"


class Priority(StrEnum):
    EMERGENCY = "emergency"
    URGENT = "urgent"
    NORMAL = "normal"
    LOW = "low"


class Status(StrEnum):
    REQUESTED = "requested"
    SCHEDULED = "scheduled"
    ASSIGNED = "assigned"
    EN_ROUTE = "en-route"
    ON_SITE = "on-site"
    COMPLETED = "completed"
    COULD_NOT_COMPLETE = "could-not-complete"
    CANCELLED = "cancelled"


CLOSED = frozenset({Status.COMPLETED, Status.CANCELLED})
OPEN = frozenset(Status) - CLOSED
WITH_A_CREW = frozenset({Status.ASSIGNED, Status.EN_ROUTE, Status.ON_SITE})
CREW_MOVES = (Status.EN_ROUTE, Status.ON_SITE, Status.COULD_NOT_COMPLETE)

_BY_THE_OFFICE = {Status.SCHEDULED, Status.ASSIGNED, Status.COMPLETED, Status.CANCELLED}
_NEXT = {
    Status.REQUESTED: _BY_THE_OFFICE,
    Status.SCHEDULED: _BY_THE_OFFICE,
    Status.ASSIGNED: {*_BY_THE_OFFICE, *CREW_MOVES},
    Status.EN_ROUTE: {*_BY_THE_OFFICE, Status.ON_SITE, Status.COULD_NOT_COMPLETE},
    Status.ON_SITE: {*_BY_THE_OFFICE, Status.COULD_NOT_COMPLETE},
    Status.COULD_NOT_COMPLETE: _BY_THE_OFFICE,
    Status.COMPLETED: set(),
    Status.CANCELLED: set(),
}


class Obstacle(StrEnum):
    """Why a crew could not complete an order."""

    NOBODY_THERE = "nobody-there"
    CUSTOMER_DENIED_ACCESS = "customer-denied-access"
    OTHER_DENIED_ACCESS = "another-denied-access"
    FAILED_LEAK_TEST = "failed-leak-test"
    OTHER = "other"


DENIALS = frozenset({Obstacle.CUSTOMER_DENIED_ACCESS, Obstacle.OTHER_DENIED_ACCESS})
NO_ACCESS = DENIALS | {Obstacle.NOBODY_THERE}


class Conflict(Refusal):
    """The order is no longer as the caller last saw it."""


def check_move(current: str, new: Status) -> None:
    if new not in _NEXT[Status(current)]:
        was, wanted = (status.replace("-", " ") for status in (current, new))
        raise Conflict(f"The order is {was}, so it cannot be marked {wanted}.")
