"""Finding the accounts that stubs and remarks name, and the payments that those accounts have."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from django.db.models import Q

from accounts.models import Account
from billing.models import Bill, Payment, Receipt
from billing.rules.matching import Claim
from billing.rules.repeats import SAME_CHECK_WITHIN, OnRecord, Paper
from common.db.bulk import batches
from common.db.expressions import WithoutLeadingZeros
from common.refusals import Refusal
from tariffs.models import Utility

_AT_A_TIME = 5000


class Directory:
    """The accounts that some claims name, fetched together."""

    def __init__(self, claims: Iterable[Claim]) -> None:
        self.by_key: dict[int, Account] = {}
        self._by_number: dict[str, set[Account]] = defaultdict(set)
        self._owners: dict[int, int] = {}
        for some in batches(claims, _AT_A_TIME):
            self._fetch(some)

    def account(self, claim: Claim) -> Account:
        if claim.fault:
            raise Refusal(claim.fault)
        if stub := claim.stub:
            if self._owners.get(stub.bill_id) != stub.account_id:
                raise Refusal(f"The scan line {claim.text} is from no bill of ours.")
            return self.by_key[stub.account_id]
        alike = self._by_number[claim.text.lstrip("0")]
        if exact := next((each for each in alike if each.number == claim.text), None):
            return exact
        # A bank fills its fields with zeros. Zeros that were lost are another matter.
        if len(alike) == 1 and claim.text.endswith((only := next(iter(alike))).number):
            return only
        raise Refusal(f"There is no account {claim.text}.")

    def key_within(self, utility: Utility, claim: Claim) -> int:
        account = self.account(claim)
        if account.utility_id != utility.pk:
            raise Refusal(belongs_elsewhere(account, utility))
        return account.pk

    def _fetch(self, claims: Sequence[Claim]) -> None:
        stubs = [claim.stub for claim in claims if claim.stub]
        bills = Bill.objects.filter(pk__in={stub.bill_id for stub in stubs})
        self._owners.update(bills.values_list("pk", "account"))
        wanted = Q(pk__in={stub.account_id for stub in stubs})
        wanted |= Q(bare__in={claim.text.lstrip("0") for claim in claims if not claim.stub})
        accounts = Account.objects.alias(bare=WithoutLeadingZeros("number")).filter(wanted)
        for account in accounts.prefetch_related("utility"):
            self.by_key[account.pk] = account
            self._by_number[account.number.lstrip("0")].add(account)


def belongs_elsewhere(account: Account, utility: Utility) -> str:
    return (
        f"Account {account.number} is with {account.utility} ({account.utility.currency}), "
        f"but the money was paid to {utility} ({utility.currency})."
    )


def payments_near(receipts: Sequence[Receipt], keys: Collection[int]) -> dict[int, list[OnRecord]]:
    """By account: checks that a receipt might repeat."""
    days = [receipt.date for receipt in receipts]
    payments = Payment.objects.filter(
        account__in=keys,
        method__in=[Payment.Method.CHECK, Payment.Method.OTHER],
        date__range=(min(days) - SAME_CHECK_WITHIN, max(days) + SAME_CHECK_WITHIN),
    ).values_list(
        *("account", "pk", "method", "part__receipt", "posting__reversal", "returned__date"),
        *("reference", "date", "amount", "part__receipt__bank_ending", "part__receipt__written"),
    )
    found = defaultdict(list)
    for account, key, method, receipt, reversal, returned_on, *paper in payments:
        is_check = method == Payment.Method.CHECK
        found[account].append(
            OnRecord(key, Paper(*paper), is_check, receipt, reversal is not None, returned_on)
        )
    return found


def references_in_the_way(wanted: Iterable[str], keys: Collection[int]) -> dict[int, set[str]]:
    """By account, and without their leading zeros."""
    payments = Payment.objects.annotate(bare=WithoutLeadingZeros("reference")).filter(
        Q(bare__in={each.lstrip("0") for each in wanted}) | Q(reference__contains="/"),
        account__in=keys,
    )
    found = defaultdict(set)
    for account, reference in payments.values_list("account", "bare"):
        found[account].add(reference)
    return found


def earlier_twins(receipts: Sequence[Receipt]) -> dict[str, Receipt]:
    """By fingerprint: a lockbox's earlier check that each of these new ones may repeat."""
    days = [receipt.date for receipt in receipts]
    stored = Receipt.objects.filter(
        reference__in={receipt.reference for receipt in receipts},
        bank_ending__in={receipt.bank_ending for receipt in receipts},
        date__range=(min(days) - SAME_CHECK_WITHIN, max(days) + SAME_CHECK_WITHIN),
        returned_date=None,
        batch__lockbox__gt="",
    )
    earlier: dict[tuple[str, str], list[Receipt]] = defaultdict(list)
    for each in stored.prefetch_related("batch"):
        earlier[each.reference, each.bank_ending].append(each)
    twins = {}
    for receipt in receipts:
        alike = earlier[receipt.reference, receipt.bank_ending]
        if twin := next((each for each in alike if _may_repeat(receipt, each)), None):
            twins[receipt.fingerprint] = twin
        alike.append(receipt)
    return twins


def _may_repeat(new: Receipt, old: Receipt) -> bool:
    """In a batch that has come before, the bank may have corrected the amount or the payer."""
    is_same_sum = new.amount == old.amount
    if new.batch_id != old.batch_id and (new.date, str(new.batch)) == (old.date, str(old.batch)):
        return is_same_sum or bool(new.reference and new.bank_ending)
    is_same_payer = new.payer == old.payer and bool(new.payer or new.bank_ending)
    return is_same_sum and is_same_payer and new.paper.could_be(old.paper)
