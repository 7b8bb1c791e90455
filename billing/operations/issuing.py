"""Turning drafts into bills, postings and mail, for one account or a thousand."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

from billing.models import Bill, BillLine, Posting
from billing.operations.asking import Asking, NewBill
from billing.operations.deferred import Deferred
from billing.operations.ledger import Ledger, Reversible, Summary
from billing.operations.months import refuse_bills_in_closed_month
from billing.operations.premises_charges import PremisesCharges
from billing.rules.chart import Entry, Kind, entries_for
from billing.rules.drafting import Draft, Outcome
from billing.rules.facts import Facts, PastBill
from billing.rules.items import Item
from common import outbox
from common.db.bulk import insert_rows, reserve_ids
from common.money import format_money
from tariffs.models import Utility
from tariffs.operations.books import mark_versions_used
from tariffs.rating import Line

Relieve = Callable[[PastBill, int, list[Item]], list[Item]]
"""Given a cancelled bill, and its replacement's key and charges, posts what softens the change."""

_ANOTHER_FOLLOWS = "Another bill of the same date follows. Pay only the amount due on the last."


class Issuer:
    """The caller holds the accounts' locks, and calls `save` once."""

    def __init__(
        self,
        outcomes: list[Outcome],
        *,
        today: date,
        actor: str,
        reason: str = "",
        run_id: int | None = None,
    ) -> None:
        outcomes = [each for each in outcomes if each.drafts or each.cancelled]
        accounts = {each.facts.key for each in outcomes}
        self.ledger = Ledger(accounts, today=today, actor=actor, reason=reason)
        self.deferred = Deferred(accounts, self.ledger)
        self._premises_charges = PremisesCharges(accounts, self.ledger)
        self._run_id = run_id
        self._utilities = Utility.objects.in_bulk({each.facts.utility for each in outcomes})
        refuse_bills_in_closed_month(today, self._utilities)
        self._ids = iter(reserve_ids(Bill, sum(len(each.drafts) for each in outcomes)))
        self._cancelled = [bill.key for each in outcomes for bill in each.cancelled]
        self._asking = Asking(accounts, self._cancelled, today=today, actor=actor)
        self._to_reverse: dict[int | None, list[Reversible]] = defaultdict(list)
        charges = Posting.objects.filter(bill__in=self._cancelled, kind=Kind.BILL, reverses=None)
        for each in self.ledger.prepare_reversals(charges):
            self._to_reverse[each.posting.bill_id].append(each)
        self._bills: list[dict[str, Any]] = []
        self._lines: list[tuple[object, ...]] = []
        self._mail: list[outbox.Mail] = []
        self._versions: set[tuple[int, frozenset[str]]] = set()

    def issue(self, outcome: Outcome, relieve: Relieve | None = None) -> None:
        facts = outcome.facts
        replaced = {draft.replaces.key for draft in outcome.drafts if draft.replaces}
        if outcome.cancelled and facts.end_date:
            self._premises_charges.release(facts.key, facts.end_date)
        for bill in outcome.cancelled:
            if bill.key not in replaced:
                self._cancel(facts, bill, bill.key, [], relieve)
                self._asking.cancel(bill.key)
        for draft in outcome.drafts:
            key, is_last = next(self._ids), draft is outcome.drafts[-1]
            charges = self._post_charges(facts, draft, key)
            is_final = draft.period.end == facts.end_date
            if draft.replaces is None or is_final:
                self._premises_charges.add_to_bill(facts.key, draft.period, is_final=is_final)
            if draft.replaces is None:
                self.deferred.add_to_bill(facts.key, key, draft.period, charges)
            else:
                self._cancel(facts, draft.replaces, key, charges, relieve)
                if is_last:
                    self.ledger.reinstate_written_off(facts.key)
            summary = self.ledger.summarise(facts.key, key, draft.due_date)
            self._add_bill(facts, draft, key, charges, summary, is_last)

    def save(self) -> list[int]:
        Bill.objects.filter(pk__in=self._cancelled).update(status=Bill.Status.CANCELLED)
        if self._bills:
            insert_rows(Bill, list(self._bills[0]), [tuple(row.values()) for row in self._bills])
        insert_rows(BillLine, ("bill_id", "schedule", *Line._fields), self._lines)
        self.ledger.save()
        self.deferred.save()
        self._premises_charges.save()
        self._asking.save()
        outbox.withdraw([_mail_key(key) for key in self._cancelled])
        outbox.queue(self._mail)
        mark_versions_used({(utility, each) for utility, used in self._versions for each in used})
        self.ledger.announce()
        return [row["id"] for row in self._bills]

    def _cancel(
        self, facts: Facts, bill: PastBill, key: int, charges: list[Item], relieve: Relieve | None
    ) -> None:
        """Whatever had paid the bill goes to the charges that take its place."""
        description = f"Cancelled bill {bill.key}, for {bill.period}"
        reversals = [self.ledger.reverse(each, description) for each in self._to_reverse[bill.key]]
        debts = charges + (relieve(bill, key, charges) if relieve else [])
        difference = sum(item.amount for item in debts) - bill.total
        debts += self.deferred.absorb(facts.key, key, bill.period, difference, charges)
        for credit in chain.from_iterable(reversals):
            credit.pays_first = [*credit.pays_first, *debts]

    def _post_charges(self, facts: Facts, draft: Draft, key: int) -> list[Item]:
        """Regulated charges are posted apart, since only they can lead to disconnection."""
        entries: dict[bool, list[Entry]] = defaultdict(list)
        for part, rating, _ in draft.priced:
            entries[part.regulated] += entries_for(rating.lines, part.supplier)
            self._lines += [(key, part.schedule, *line) for line in rating.lines]
        return [
            self.ledger.post(
                facts.key,
                Kind.BILL,
                f"Bill {key}, for {draft.period}" + ("" if regulated else ": supplier's charges"),
                each,
                regulated=regulated,
                bill_id=key,
            )
            for regulated, each in entries.items()
        ]

    def _add_bill(
        self,
        facts: Facts,
        draft: Draft,
        key: int,
        charges: list[Item],
        summary: Summary,
        is_last: bool,
    ) -> None:
        to, utility = facts.addressee, self._utilities[facts.utility]
        brought = summary.previous_balance - summary.payments
        due = brought + summary.other_charges + draft.total
        to_pay, messages = due, [self.deferred.take_message(facts.key), utility.bill_message]
        if facts.key in self._asking.accounts:
            bill = NewBill(key, facts.key, draft, charges, brought, due, is_last)
            if request := self._asking.request(bill):
                to_pay, messages = request.amount, [request.message, *messages]
        self._bills.append(
            {
                "id": key,
                "account_id": facts.key,
                "run_id": self._run_id,
                "edition_id": draft.rates.edition,
                "replaces_id": draft.replaces.key if draft.replaces else None,
                "status": Bill.Status.ISSUED,
                "date": self.ledger.today,
                "priced_on": draft.priced_on,
                "due_date": draft.due_date,
                "start_date": draft.period.start,
                "end_date": draft.period.end,
                "estimated": draft.estimated,
                "final": draft.period.end == facts.end_date,
                "paperless": bool(to.email),
                "account_number": to.number,
                "customer_name": to.name,
                "customer_class": facts.customer_class,
                "service_address": to.service_address,
                "mailing_address": to.mailing_address,
                "message": "\n".join(filter(None, messages)),
                "usage": draft.usage,
                "unit": draft.unit,
                "stored_readings": [reading.dump() for reading in draft.readings],
                "stored_parts": [each.part.dump() for each in draft.priced],
                "previous_balance": summary.previous_balance,
                "payments": summary.payments,
                "other_charges": summary.other_charges,
                "total": draft.total,
                "amount_due": due,
            }
        )
        self._versions.add((facts.utility, draft.versions))
        if to.email:
            owing = _owing(draft, to_pay) if is_last else _ANOTHER_FOLLOWS
            self._mail.append(_bill_mail(utility, facts, draft, key, owing))


def _mail_key(bill: int) -> str:
    return f"bill:{bill}"


def _owing(draft: Draft, due: Decimal) -> str:
    if due > 0:
        return f"Please pay {format_money(due)} by {draft.due_date}."
    return "There is nothing to pay."


def _bill_mail(utility: Utility, facts: Facts, draft: Draft, key: int, owing: str) -> outbox.Mail:
    to = facts.addressee
    paragraphs = [
        f"Dear {to.name},",
        f"Your {'corrected ' if draft.replaces else ''}bill for {to.service_address}, account "
        f"{to.number}, from {draft.period}, is attached.",
        owing,
        utility.emergency_phone and f"If you smell gas, leave and call {utility.emergency_phone}.",
        utility.name,
    ]
    return outbox.Mail(
        key=_mail_key(key),
        recipient=to.email,
        sender=utility.email,
        subject=f"Your bill from {utility.name}",
        body="\n\n".join(filter(None, paragraphs)),
        attachment=f"bill:{key}",
        can_wait=True,
    )
