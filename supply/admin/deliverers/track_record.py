"""A point's results and refusals, for a person who is about to decide on its gas."""

from collections.abc import Iterator, Sequence

from common.staff.sections import Grid, Section, badge
from supply.models import ReceiptPoint
from supply.queries.quality.results import failures_by_parameter
from supply.queries.quality.specifications import specification_on


def track_record(points: Sequence[ReceiptPoint]) -> Iterator[Section]:
    for point in points:
        yield Grid(
            f"Every result at {point}",
            ("Parameter", "Results>", "Failed>", "First failure", "Last failure", "Last tested"),
            list(_results(point)),
            empty="None is on record.",
        )
        yield Grid(
            f"Refusals at {point}",
            ("From", "Until", "Mcf a day still accepted>", "Reason"),
            point.stoppages.order_by("-pk").values_list(
                "start_date", "end_date", "daily_limit", "reason"
            ),
        )


def _results(point: ReceiptPoint) -> Iterator[tuple[object, ...]]:
    known = specification_on(point, point.utility.today()).parameters
    for code, results, failed, *days in failures_by_parameter(point):
        name = known[code].name if code in known else code
        yield name, f"{results:,}", badge(f"{failed:,}", "bad") if failed else "0", *days
