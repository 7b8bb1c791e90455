from supply.admin import contracts, deliverers, deviations, heating, metering, points, results

__all__ = ["contracts", "deliverers", "deviations", "heating", "metering", "points", "results"]
from supply.admin import curtailment, deliverers, deviations, heating, metering, points, results

__all__ = ["curtailment", "deliverers", "deviations", "heating", "metering", "points", "results"]
from supply.admin import (
    approvals,
    availability,
    deliverers,
    deviations,
    drops,
    elections,
    heating,
    lapses,
    metering,
    points,
    results,
)

__all__ = [
    "approvals",
    "availability",
    "deliverers",
    "deviations",
    "drops",
    "elections",
    "heating",
    "lapses",
    "metering",
    "points",
    "results",
]
from supply.admin import deliverers, deviations, heating, metering, points, results, transportation

__all__ = ["deliverers", "deviations", "heating", "metering", "points", "results", "transportation"]
from supply.admin import (
    assignments,
    deliverers,
    deviations,
    heating,
    metering,
    offers,
    points,
    results,
    suppliers,
)

__all__ = [
    "assignments",
    "deliverers",
    "deviations",
    "heating",
    "metering",
    "offers",
    "points",
    "results",
    "suppliers",
]
