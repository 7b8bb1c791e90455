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
    service_lines,
    shutoffs,
    uploads,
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
    "service_lines",
    "shutoffs",
    "uploads",
]
