"""One change at a time to a utility's curtailments. The lock comes before any account's."""

from collections.abc import Collection

from common.db.locks import lock_bulk_work
from supply.models import Curtailment
from tariffs.models import Utility


def lock_utilities(keys: Collection[int]) -> None:
    lock_bulk_work(shared=True)
    # Without `no_key`, every new row that names the utility would have to wait.
    utilities = Utility.objects.filter(pk__in=keys).select_for_update(no_key=True)
    list(utilities.order_by("pk").values_list("pk"))


def lock_curtailment(curtailment: Curtailment) -> Curtailment:
    lock_utilities([curtailment.utility_id])
    return Curtailment.objects.select_related("utility__edition").get(pk=curtailment.pk)
