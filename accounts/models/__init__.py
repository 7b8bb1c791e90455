from accounts.models.alerts import Alert
from accounts.models.contacts import Contact
from accounts.models.customers import Account, Customer, Event, Premises, ScheduleSpan
from accounts.models.cycles import Cycle, Route
from accounts.models.history import PastUsage, Temperature
from accounts.models.meters import Installation, Meter, MeterError, Read
from accounts.models.notes import Note
from accounts.models.search import SearchEntry
from accounts.models.stipulations import DatedQuantity, StipulatedSpan

__all__ = [
    "Account",
    "Alert",
    "Contact",
    "Customer",
    "Cycle",
    "DatedQuantity",
    "Event",
    "Installation",
    "Meter",
    "MeterError",
    "Note",
    "PastUsage",
    "Premises",
    "Read",
    "Route",
    "ScheduleSpan",
    "SearchEntry",
    "StipulatedSpan",
    "Temperature",
]
