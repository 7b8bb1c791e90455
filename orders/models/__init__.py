from orders.models.applications import Application, StopRequest, Succession
from orders.models.collections import Case, County, GoAhead, Hold, Listing, MedicalCertificate
from orders.models.construction import ConstructionLimit
from orders.models.crews import Crew
from orders.models.orders import CostItem, FieldReport, Order, OrderCharge, OrderEvent, Photo
from orders.models.results import MeterTest, Shutoff, Vacancy

__all__ = [
    "Application",
    "Case",
    "ConstructionLimit",
    "CostItem",
    "County",
    "Crew",
    "FieldReport",
    "GoAhead",
    "Hold",
    "Listing",
    "MedicalCertificate",
    "MeterTest",
    "Order",
    "OrderCharge",
    "OrderEvent",
    "Photo",
    "Shutoff",
    "StopRequest",
    "Succession",
    "Vacancy",
]
