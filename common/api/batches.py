"""Many entries in one request, with a result for each. A bad one does not stop the rest."""

from collections.abc import Callable
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from common.api.errors import reasons_in
from common.outcomes import Outcome, Stored
from common.refusals import Refusal

LARGEST_BATCH = 1000
_REFUSED = "refused"

Entry = dict[str, Any]


class Batch(serializers.ListField):
    """An entry that is not valid becomes a refusal in its place."""

    def __init__(self, child: serializers.Serializer, **options: Any) -> None:
        super().__init__(child=child, min_length=1, max_length=LARGEST_BATCH, **options)

    def run_child_validation(self, data: Any) -> list[Entry | Refusal]:
        if len(data) > LARGEST_BATCH:
            self.fail("max_length", max_length=LARGEST_BATCH)
        return [self._checked(each) for each in data]

    def _checked(self, entry: object) -> Any:
        try:
            return self.child.run_validation(entry)
        except ValidationError as fault:
            return Refusal(*reasons_in(fault.detail))


class ResultSerializer(serializers.Serializer):
    result = serializers.ChoiceField([*(each.value for each in Stored), _REFUSED])
    reasons = serializers.ListField(child=serializers.CharField())

    def to_representation(self, instance: Outcome) -> dict[str, Any]:
        if isinstance(instance, Refusal):
            return {"result": _REFUSED, "reasons": list(instance.reasons)}
        return {"result": instance.value, "reasons": []}


class ResultsSerializer(serializers.Serializer):
    results = ResultSerializer(many=True, help_text="One for each entry, in the order sent.")


def pass_on(entries: list[Any], step: Callable[[list[Any]], list[Any]]) -> list[Any]:
    """Puts those that are not yet refused through a step, and keeps each in its place."""
    done = iter(step([each for each in entries if not isinstance(each, Refusal)]))
    return [each if isinstance(each, Refusal) else next(done) for each in entries]
