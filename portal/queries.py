from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account
from billing.models import Posting
from common.refusals import Refusal
from common.staff.people import IS_CUSTOMER, is_employee
from portal.models import WebRequest
from tariffs.models import Utility
from tariffs.queries import utilities


def accounts_of(user: User | AnonymousUser) -> QuerySet[Account]:
    """The only way in which a page finds an account. Those in service come first."""
    if not user.is_authenticated:
        return Account.objects.none()
    return (
        Account.objects.filter(accesses__user=user)
        .select_related("utility__edition", "customer", "premises", "cycle")
        .order_by(F("end_date").desc(nulls_first=True), "number")
    )


def customer_login(email: str) -> User:
    confirmed = User.objects.filter(emailaddress__email=email.lower(), emailaddress__verified=True)
    if (user := confirmed.filter(IS_CUSTOMER).first()) is None:
        raise Refusal(f"No customer has registered and confirmed {email}.")
    return user


def reasons_against_linking(user: User) -> list[str]:
    """Staff can read the code on any bill, and a linked account would take them past their role."""
    if not is_employee(user):
        return []
    return [_("A work login cannot hold a gas account. Sign out, and register with your own.")]


def has_moved_on(account: Account) -> bool:
    """It is closed, and its customer has gas elsewhere: their address is no longer its business."""
    is_closed = account.end_date is not None
    return is_closed and account.customer.accounts.filter(end_date=None).exists()


def has_unread_certificate(account: Account) -> bool:
    return account.certificate_uploads.filter(held_through=None).exists()


def public_utilities() -> list[Utility]:
    """Those with customers, the installation's main one first. Every book is installed anyway."""
    everyone = utilities().annotate(serves=Exists(Account.objects.filter(utility=OuterRef("pk"))))
    main = settings.MAIN_UTILITY or (
        Account.objects.order_by("pk").values_list("utility__code", flat=True).first()
    )
    ordered = sorted(everyone, key=lambda utility: utility.code != main)
    return [each for each in ordered if each.serves or each.code == main] or [*ordered]


class ContactDetails(NamedTuple):
    """These are the customer's, so every account of theirs shares them."""

    email: str
    phone: str
    mailing_address: str


def contact_details_of(account: Account) -> ContactDetails:
    customer = account.customer
    return ContactDetails(customer.email, customer.phone, customer.mailing_address)


def may_change_contact_details(user: User, account: Account) -> bool:
    """The code from one bill must not redirect the bills and notices of another account."""
    unsettled = Posting.objects.filter(account__customer=account.customer_id).exclude(open_amount=0)
    gets_mail = Q(end_date=None) | Q(pk__in=unsettled.values("account"))
    return not account.customer.accounts.filter(gets_mail).exclude(accesses__user=user).exists()


def is_left_behind(user: User, account: Account) -> bool:
    """The login may be a former partner's, who must not learn where the customer went."""
    return has_moved_on(account) and not may_change_contact_details(user, account)


def hides_address(user: User, account: Account, address: str) -> bool:
    """Whether the address on a bill or a letter is kept from this login."""
    return address != account.premises.address and is_left_behind(user, account)


def web_requests_of(user: User, account: Account) -> QuerySet[WebRequest]:
    """Each names another address, so a login that is left behind sees only its own."""
    requests = account.web_requests.all()
    return requests.filter(user=user) if is_left_behind(user, account) else requests
