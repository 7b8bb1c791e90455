from orders.admin import (
    applications,
    cases,
    certificates,
    counties,
    crews,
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
    "holds",
    "orders",
    "reports",
    "shutoffs",
]
