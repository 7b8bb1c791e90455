"""Every report, in the order in which they are listed."""

from gasworks.reports.ageing import Ageing
from gasworks.reports.base import Report
from gasworks.reports.cash import CashReceipts
from gasworks.reports.deposits import DepositsHeld
from gasworks.reports.disconnections import Disconnections
from gasworks.reports.eia176 import Eia176
from gasworks.reports.journal import Journal
from gasworks.reports.register import BillingRegister
from gasworks.reports.revenue import Revenue
from gasworks.reports.service_levels import ServiceLevels
from gasworks.reports.tax import Tax
from gasworks.reports.uncollectibles import Uncollectibles

REPORTS: tuple[type[Report], ...] = (
    Ageing,
    BillingRegister,
    Revenue,
    Tax,
    CashReceipts,
    DepositsHeld,
    Journal,
    Uncollectibles,
    Eia176,
    Disconnections,
    ServiceLevels,
)
BY_SLUG = {report.slug: report for report in REPORTS}
