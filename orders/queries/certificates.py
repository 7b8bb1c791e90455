from datetime import date

from django.db.models import Q, Sum

from accounts.models import Account
from billing.models import Payment, ReturnedPayment
from billing.queries.balances import balance_of
from common.periods import add_months
from orders.models import MedicalCertificate
from tariffs.book.collections import MedicalCertificates


def certificates_counted(
    account: Account, first_day: date, terms: MedicalCertificates
) -> list[MedicalCertificate]:
    """The household's that count against one beginning on that day, oldest first."""
    household = Q(account__customer=account.customer_id, account__utility=account.utility_id)
    recent = Q(first_day__gt=add_months(first_day, -terms.months))
    return list(MedicalCertificate.objects.filter(household, recent).order_by("first_day"))


def first_day_of_next(account: Account, received: date) -> date:
    """A renewal runs on from the one in force."""
    in_force = account.certificates.filter(last_day__gte=received).order_by("last_day").last()
    return in_force.last_day if in_force else received


def unpaid_returned_payment(account: Account) -> ReturnedPayment | None:
    """One that later payments have not made up for."""
    if balance_of(account).receivable <= 0:
        return None
    good = Payment.objects.filter(account=account, posting__reversal=None)
    for returned in ReturnedPayment.objects.filter(payment__account=account).order_by("pk"):
        since = good.filter(pk__gt=returned.payment_id, date__gte=returned.date)
        if since.aggregate(paid=Sum("amount", default=0))["paid"] < returned.payment.amount:
            return returned
    return None
