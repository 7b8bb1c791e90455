from supply.models.assignments import Draw, SupplyChange, UsageFigure, UsageReview
from supply.models.availability import FirstService, RateDeparture, RateReview, TermWarning
from supply.models.balancing import DailyFigure, Settlement, SettlementLine, TransportCharge, Waiver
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
from supply.models.elections import (
    ApprovalEvent,
    ApprovedSupplier,
    SupplierDrop,
    SupplyElection,
    SupplyLapse,
)
from supply.models.offers import Offer, RetailRate, SupplierRate
from supply.models.remittances import Remittance
from supply.models.results import DailySummary, GasResult
from supply.models.suppliers import Participation, Supplier, SupplierEvent
from supply.models.testing import LabTest, Remedy
from supply.models.transportation import (
    CustomerGroup,
    FlexedRate,
    GroupMember,
    TransportAgreement,
    TransportInterruption,
)

__all__ = [
    "ApprovalEvent",
    "ApprovedSupplier",
    "AuthorizedVolume",
    "Challenge",
    "Contract",
    "CurtailedUse",
    "Curtailment",
    "CurtailmentStage",
    "CustomerGroup",
    "DailyFigure",
    "DailyRequirement",
    "DailySummary",
    "Deliverer",
    "DelivererCost",
    "DelivererEvent",
    "Delivery",
    "DeviationRequest",
    "Draw",
    "FirstService",
    "FlexedRate",
    "GasResult",
    "GroupMember",
    "HeatReading",
    "LabTest",
    "MeterChart",
    "Offer",
    "OverrunCharge",
    "OverrunCost",
    "OverrunTermination",
    "Participation",
    "PointLimit",
    "RateDeparture",
    "RateReview",
    "ReceiptPoint",
    "Remedy",
    "Remittance",
    "RetailRate",
    "Settlement",
    "SettlementLine",
    "Stoppage",
    "Supplier",
    "SupplierDrop",
    "SupplierEvent",
    "SupplierRate",
    "SupplyChange",
    "SupplyElection",
    "SupplyLapse",
    "TermWarning",
    "TransportAgreement",
    "TransportCharge",
    "TransportInterruption",
    "UsageFigure",
    "UsageReview",
    "Waiver",
]
