from billing.models.debits.authorizations import Authorization, BankAccount, Originator
from billing.models.debits.debits import Debit, HeldDebit
from billing.models.debits.files import BankResponse, DebitEntry, DebitFile

__all__ = [
    "Authorization",
    "BankAccount",
    "BankResponse",
    "Debit",
    "DebitEntry",
    "DebitFile",
    "HeldDebit",
    "Originator",
]
