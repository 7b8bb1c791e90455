from datetime import date

from accounts.models import Temperature
from common.refusals import Refusal


def delete_weather(station: str, first: date, last: date) -> int:
    """So that the days can be loaded again. Bills keep the estimates that they had."""
    count, _ = Temperature.objects.filter(station=station, date__range=(first, last)).delete()
    if not count:
        raise Refusal(f"{station} has no weather from {first} through {last}.")
    return count
