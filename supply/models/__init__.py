from supply.models.contracts import Contract
from supply.models.deliverers import (
    Deliverer,
    DelivererCost,
    DelivererEvent,
    ReceiptPoint,
    Stoppage,
)
from supply.models.deliveries import Challenge, Delivery, HeatReading, MeterChart
from supply.models.deviations import DeviationRequest, PointLimit
from supply.models.results import DailySummary, GasResult
from supply.models.suppliers import Supplier
from supply.models.testing import LabTest, Remedy

__all__ = [
    "Challenge",
    "Contract",
    "DailySummary",
    "Deliverer",
    "DelivererCost",
    "DelivererEvent",
    "Delivery",
    "DeviationRequest",
    "GasResult",
    "HeatReading",
    "LabTest",
    "MeterChart",
    "PointLimit",
    "ReceiptPoint",
    "Remedy",
    "Stoppage",
    "Supplier",
]
