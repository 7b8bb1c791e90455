from collections import Counter
from collections.abc import Sequence
from datetime import date

from django.db.models import Q, QuerySet, Sum

from accounts.models import Account
from billing.models import Payment, ReturnedPayment
from billing.queries.balances import balance_of
from common.periods import add_months
from orders.models import MedicalCertificate
from tariffs.book import version_on
from tariffs.book.collections import MedicalCertificates


def certificates_counted(
    account: Account, first_day: date, terms: MedicalCertificates
) -> list[MedicalCertificate]:
    """The household's that count against one beginning on that day, oldest first."""
    household = Q(account__customer=account.customer_id, account__utility=account.utility_id)
    return list(_recent(first_day, terms).filter(household).order_by("first_day"))


def certificates_on_offer(accounts: Sequence[Account], day: date) -> dict[int, MedicalCertificates]:
    """The terms, for each of one utility's accounts whose household may have another."""
    homes = [account for account in accounts if account.is_residential]
    if not homes or not (terms := version_on(homes[0].utility.book.medical_certificates, day)):
        return {}
    theirs = _recent(day, terms).filter(
        account__customer__in=[home.customer_id for home in homes],
        account__utility=homes[0].utility_id,
    )
    counted = Counter(theirs.values_list("account__customer", flat=True))
    return {home.pk: terms for home in homes if counted[home.customer_id] < terms.most}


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


def _recent(first_day: date, terms: MedicalCertificates) -> QuerySet[MedicalCertificate]:
    return MedicalCertificate.objects.filter(first_day__gt=add_months(first_day, -terms.months))
