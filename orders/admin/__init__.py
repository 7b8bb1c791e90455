from orders.admin import (
    applications,
    cases,
    certificates,
    counties,
    crews,
    extensions,
    holds,
    orders,
    reports,
    shutoffs,
)

__all__ = [
    "applications",
    "cases",
    "certificates",
    "counties",
    "crews",
    "extensions",
    "holds",
    "orders",
    "reports",
    "shutoffs",
]
