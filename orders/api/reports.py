"""What a crew sends."""

from typing import Any

from rest_framework import serializers

from accounts.rules.reads import MOST_DIALS
from billing.models import Payment
from common.api.fields import Body, Choice, Day, Flag, Moment, Money, Number, Text, Whole
from common.units import Unit
from orders.rules.orders import CREW_MOVES, Kind, Obstacle, Told
from orders.rules.work import CostKind, Proof

_LONGEST_NOTES = 4000


class Report(Body):
    done_at = Moment(help_text="When it was really done, however much later it is sent.")


class _Checked(Report):
    version = Whole(help_text="The order's, as the crew last saw it.")


class Unchecked(Report):
    """Money and photos are kept whatever has become of the order."""

    version = Whole(required=False, help_text="Not checked: this never meets a conflict.")


class ClaimSerializer(Body):
    done_at = Moment(required=False, help_text="Not used: the first claim to arrive wins.")
    version = Whole(required=False, help_text="Not checked: the answer has the order as it is.")


class GoAheadRequestSerializer(Body):
    told = Choice(Told, help_text="How the people there were told, just now.")
    done_at = Moment(required=False, help_text="Not used: a go-ahead runs from when it is given.")
    version = Whole(required=False, help_text="Not checked: the order is judged as it is now.")


class MoveSerializer(_Checked):
    status = Choice(CREW_MOVES)
    obstacle = Choice(Obstacle, required=False, help_text="With `could-not-complete`.")
    notes = Text(_LONGEST_NOTES, required=False, allow_blank=True)


class MeterReadSerializer(Body):
    meter = Text(64)
    read = Number(help_text="What the register shows.")


class CostSerializer(Body):
    kind = Choice(CostKind)
    description = Text()
    quantity = Number(help_text="Hours, for labour.")
    unit_cost = Number(required=False, help_text="For labour, the crew's hourly cost if left out.")


class NewMeterSerializer(Body):
    number = Text(64)
    dials = Whole(1, MOST_DIALS)
    unit = Choice(Unit)
    start_read = Number()
    multiplier = Number(required=False)
    correction_factor = Number(required=False)


class WorkSerializer(_Checked):
    notes = Text(_LONGEST_NOTES, required=False, allow_blank=True)
    reads = serializers.ListField(child=MeterReadSerializer(), required=False, max_length=50)
    costs = serializers.ListField(child=CostSerializer(), required=False, max_length=100)
    leak_test_passed = Flag(required=False)
    piping_inspected_by = Text(required=False, allow_blank=True)
    hazard_cleared = Flag(required=False)
    new_meter = NewMeterSerializer(required=False)
    error_percent = Number(required=False, help_text="4 if the meter ran 4% fast; -4 if slow.")
    error_since = Day(required=False)
    proof = Choice(Proof, required=False, help_text="Of tampering. The notes describe it.")
    shut_off = Flag(required=False, help_text="The crew turned the gas off.")

    def validate_reads(self, reads: list[dict[str, Any]]) -> dict[str, Any]:
        by_meter = {each["meter"]: each["read"] for each in reads}
        if len(by_meter) < len(reads):
            raise serializers.ValidationError("Give one read for each meter.")
        return by_meter


class DoorPaymentSerializer(Unchecked):
    amount = Money()
    method = Choice(Payment.Method)
    reference = Text(64, help_text="The number of the check or the receipt.")


class FindingSerializer(Report):
    kind = Choice([Kind.LEAK, Kind.TAMPERING], help_text="`leak` stands for any hazard.")
    notes = Text(_LONGEST_NOTES)
    meter = Text(64, default="", help_text="Needed for tampering.")
    address = Text(300, default="", help_text="For a hazard with no meter near it.")
    shut_off = Flag(default=False, help_text="The crew turned the gas off.")
    read = Number(required=False, help_text="The meter's, if the gas was turned off.")
