from supply.models.contracts import Contract
from supply.models.curtailment import (
    AuthorizedVolume,
    CurtailedUse,
    Curtailment,
    CurtailmentStage,
    DailyRequirement,
    OverrunCharge,
    OverrunCost,
    OverrunTermination,
)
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
    "AuthorizedVolume",
    "Challenge",
    "Contract",
    "CurtailedUse",
    "Curtailment",
    "CurtailmentStage",
    "DailyRequirement",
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
    "OverrunCharge",
    "OverrunCost",
    "OverrunTermination",
    "PointLimit",
    "ReceiptPoint",
    "Remedy",
    "Stoppage",
    "Supplier",
]
