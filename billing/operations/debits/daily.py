"""Bank debit's share of the daily round. It must come before late charges and collections."""

from datetime import date

from accounts.operations.alerts import raise_alert
from accounts.operations.chunks import act_on_each, in_chunks, owners_of
from billing.models import Authorization, Debit
from billing.operations.debits.autopay import stop_autopay
from billing.operations.debits.counting import count_as_paid
from billing.operations.debits.planning import plan_debits
from billing.queries.debits.autopay import with_a_new_bill, with_nothing_to_come
from billing.rules.debits.banks import next_bank_day
from tariffs.models import Utility


def _plan_autopay(utility: Utility, today: date, actor: str) -> int:
    def plan(keys: list[int]) -> int:
        return plan_debits(utility, keys, actor=actor, today=today)

    return in_chunks(owners_of(with_a_new_bill(utility, today)), plan)


def count_debits(utility: Utility, today: date, actor: str) -> int:
    """Those whose day has come though no file has been made, which is not the customer's fault."""
    due = Debit.objects.filter(
        account__utility=utility, status=Debit.Status.SCHEDULED, date__lte=today
    )

    def count(keys: list[int]) -> int:
        debits = list(due.filter(account__in=keys).select_related("account").order_by("date", "pk"))
        count_as_paid(debits, actor=actor, today=today)
        return sum(each.status == Debit.Status.PAID for each in debits)

    return in_chunks(owners_of(due), count)


def _end_autopay_of_closed_accounts(utility: Utility, today: date, actor: str) -> int:
    def end(autopay: Authorization) -> bool:
        stop_autopay(autopay.account, reason="The account is closed.", actor=actor, today=today)
        return True

    return act_on_each(with_nothing_to_come(utility).select_related("account"), end)


def _flag_unsent_debits(utility: Utility, today: date, actor: str) -> int:
    """Customers have been credited with this money, and nobody has asked the bank for it."""
    debits = Debit.objects.filter(account__utility=utility).values_list("draw_date")
    files = utility.debit_files.filter(fetched_at=None).values_list("date")
    waiting = debits.filter(status=Debit.Status.PAID).union(files)
    since = min((day for (day,) in waiting), default=None)
    if since is None or next_bank_day(since) >= today:
        return 0
    return raise_alert(
        utility,
        "Bank debits have not been sent",
        f"Debits have waited since {since}. Make an ACH file, download it and send it to the bank.",
        key=f"unsent-debits:{utility.pk}:{since}",
        now=utility.calendar.opening(today),
    )


def _flag_held_debits(utility: Utility, today: date, actor: str) -> int:
    held = Debit.objects.filter(account__utility=utility, status=Debit.Status.HELD, date__lte=today)
    return sum(
        raise_alert(
            utility,
            "Autopay is still held for review",
            f"{debit} was due on {debit.date}. The account is unpaid until it is released.",
            key=f"held-debit:{debit.pk}",
            now=utility.calendar.opening(today),
            account=debit.account,
            about=debit,
        )
        for debit in held.select_related("account")
    )


DEBIT_STEPS = {
    "Autopay debits planned": _plan_autopay,
    "Bank debits counted as paid": count_debits,
    "Autopay ended on closed accounts": _end_autopay_of_closed_accounts,
    "Alerts of unsent bank debits": _flag_unsent_debits,
    "Alerts of autopay held past its day": _flag_held_debits,
}
