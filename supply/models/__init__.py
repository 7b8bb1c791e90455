from supply.models.assignment.changes import Draw, SupplyChange, UsageFigure, UsageReview
from supply.models.assignment.offers import Offer, RetailRate, SupplierRate
from supply.models.assignment.remittances import Remittance
from supply.models.contracts import (
    Contract,
    ContractAmendment,
    ContractDay,
    ContractInterruption,
    ContractPrice,
    ContractTransition,
    StorageAuthorization,
    UpstreamCharge,
)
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
from supply.models.deliverers.deliveries import Challenge, Delivery, HeatReading, MeterChart
from supply.models.deliverers.deviations import DeviationRequest, PointLimit
from supply.models.deliverers.points import (
    Deliverer,
    DelivererCost,
    DelivererEvent,
    ReceiptPoint,
    Stoppage,
)
from supply.models.elections import (
    ApprovalEvent,
    ApprovedSupplier,
    SupplierDrop,
    SupplyElection,
    SupplyLapse,
)
from supply.models.expansion import FirstService, RateDeparture, RateReview, TermWarning
from supply.models.quality.results import DailySummary, GasResult
from supply.models.quality.testing import LabTest, Remedy
from supply.models.suppliers import Participation, Supplier, SupplierEvent
from supply.models.transportation.agreements import (
    CustomerGroup,
    FlexedRate,
    GroupMember,
    TransportAgreement,
    TransportInterruption,
)
from supply.models.transportation.balancing import (
    DailyFigure,
    Settlement,
    SettlementLine,
    TransportCharge,
    Waiver,
)

__all__ = [
    "ApprovalEvent",
    "ApprovedSupplier",
    "AuthorizedVolume",
    "Challenge",
    "Contract",
    "ContractAmendment",
    "ContractDay",
    "ContractInterruption",
    "ContractPrice",
    "ContractTransition",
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
    "StorageAuthorization",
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
    "UpstreamCharge",
    "UsageFigure",
    "UsageReview",
    "Waiver",
]
