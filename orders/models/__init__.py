from orders.models.applications import Application, StopRequest, Succession
from orders.models.collections import Case, County, GoAhead, Hold, Listing, MedicalCertificate
from orders.models.construction import ConstructionLimit
from orders.models.crews import Crew
from orders.models.development import DevelopmentProject, RiderEntry
from orders.models.extensions import (
    DepositMovement,
    ExtensionEvent,
    FeasibilityStudy,
    MainExtension,
    MonthlyCredit,
    Participant,
)
from orders.models.orders import CostItem, FieldReport, Order, OrderCharge, OrderEvent, Photo
from orders.models.results import MeterTest, Shutoff, Vacancy
from orders.models.self_service import CertificateUpload, SeasonsOrderRequest
from orders.models.service_lines import WorkAgreement, WorkEvent

__all__ = [
    "Application",
    "Case",
    "CertificateUpload",
    "ConstructionLimit",
    "CostItem",
    "County",
    "Crew",
    "DepositMovement",
    "DevelopmentProject",
    "ExtensionEvent",
    "FeasibilityStudy",
    "FieldReport",
    "GoAhead",
    "Hold",
    "Listing",
    "MainExtension",
    "MedicalCertificate",
    "MeterTest",
    "MonthlyCredit",
    "Order",
    "OrderCharge",
    "OrderEvent",
    "Participant",
    "Photo",
    "RiderEntry",
    "SeasonsOrderRequest",
    "Shutoff",
    "StopRequest",
    "Succession",
    "Vacancy",
    "WorkAgreement",
    "WorkEvent",
]
