from django.http import HttpRequest

from common.staff.sections import Included
from gasworks.first_day.progress import awaits_first_bill

SEE_GUIDE = "tariffs.view_utility"


def first_day_banner(request: HttpRequest) -> Included | None:
    """A section that points to the guide until the first bill exists. It costs one query."""
    if request.user.has_perm(SEE_GUIDE) and awaits_first_bill():
        return Included("gasworks/first_day/banner.html")
    return None
