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
from supply.models.availability import FirstService, RateDeparture, RateReview, TermWarning
from supply.models.balancing import DailyFigure, Settlement, SettlementLine, TransportCharge, Waiver
from supply.models.assignments import Draw, SupplyChange, UsageFigure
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
    "AuthorizedVolume",
    "ApprovalEvent",
    "ApprovedSupplier",
    "Challenge",
    "Contract",
    "CurtailedUse",
    "Curtailment",
    "CurtailmentStage",
    "DailyRequirement",
    "CustomerGroup",
    "DailyFigure",
    "DailySummary",
    "Deliverer",
    "DelivererCost",
    "DelivererEvent",
    "Delivery",
    "DeviationRequest",
    "FirstService",
    "FlexedRate",
    "Draw",
    "GasResult",
    "GroupMember",
    "HeatReading",
    "LabTest",
    "MeterChart",
    "OverrunCharge",
    "OverrunCost",
    "OverrunTermination",
    "Offer",
    "Participation",
    "PointLimit",
    "RateDeparture",
    "RateReview",
    "ReceiptPoint",
    "Remedy",
    "Settlement",
    "SettlementLine",
    "Stoppage",
    "Supplier",
    "SupplierDrop",
    "SupplyElection",
    "SupplyLapse",
    "TermWarning",
    "TransportAgreement",
    "TransportCharge",
    "TransportInterruption",
    "Waiver",
    "Remittance",
    "RetailRate",
    "Stoppage",
    "Supplier",
    "SupplierEvent",
    "SupplierRate",
    "SupplyChange",
    "UsageFigure",
]
