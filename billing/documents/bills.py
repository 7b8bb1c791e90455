"""A bill in finished words. `billing/bill.html` and `billing/bill.typ` only lay it out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.registration import registration_code
from billing.documents import charges, metering, wording
from billing.documents.chart import Chart, usage_chart
from billing.documents.records import BillRecord, load_records
from billing.models import Bill
from billing.rules.parts import Part
from billing.rules.scan_lines import ScanLine, write_scan_line
from common.money import NO_MONEY, format_money
from common.numbers import grouped
from common.paper import Box, Sender, Table, address_lines
from common.units import Unit
from tariffs.book import version_on

Pairs = list[tuple[str, str]]


@dataclass(frozen=True)
class Headline:
    label: str
    amount: str
    remark: str


@dataclass(frozen=True)
class Stub:
    instruction: str
    details: Pairs
    pay_to: list[str]
    scan_line: str


@dataclass(frozen=True, kw_only=True)
class BillView:
    title: str
    reference: str
    """Names the bill in one line."""
    sender: Sender
    emergency: str
    addressee: list[str]
    account: Pairs
    service: Pairs
    headline: Headline
    summary: Pairs
    notices: list[Box]
    reads: Table | None
    metering_notes: list[str]
    chart: Chart
    charges: Table
    activity: Table | None
    messages: list[str]
    small_print: list[str]
    stub: Stub | None
    headings: dict[str, str]


def bill_view(key: int) -> BillView:
    return bill_views([key])[0]


def bill_views(keys: Sequence[int]) -> list[BillView]:
    return [_view(record) for record in load_records(keys)]


def _view(record: BillRecord) -> BillView:
    bill, utility, parts = record.bill, record.utility, record.bill.parts
    emergency = _("Smell gas? Leave at once and call %(phone)s, 24 hours a day.")
    return BillView(
        title=_title(bill),
        reference=_("Bill %(bill)s, account %(account)s")
        % {"bill": bill.pk, "account": bill.account_number},
        sender=wording.sender_of(utility),
        emergency=utility.emergency_phone and emergency % {"phone": utility.emergency_phone},
        addressee=[bill.customer_name, *address_lines(bill.mailing_address)],
        account=_account_details(bill),
        service=_service_details(bill, parts),
        headline=_headline(record),
        summary=charges.summary(bill),
        notices=list(_notices(record)),
        reads=metering.reads_table(bill),
        metering_notes=metering.metering_notes(bill, parts),
        chart=usage_chart(record.history, end=bill.end_date, unit=Unit(bill.unit)),
        charges=charges.charges_table(bill, record.lines, parts),
        activity=charges.activity_table(record.postings),
        messages=_paragraphs(bill.message),
        small_print=[*_payment_terms(record), *_paragraphs(utility.regulator_text)],
        stub=None if bill.status == Bill.Status.CANCELLED else _stub(record),
        headings={
            "metering": _("What we measured"),
            "charges": _("New charges"),
            "activity": _("Payments, other charges and credits"),
            "messages": _("Messages"),
            "pay_to": _("Pay to"),
            "enclosed": _("Amount enclosed"),
        },
    )


def _title(bill: Bill) -> str:
    if bill.status == Bill.Status.CANCELLED:
        return _("Cancelled gas bill")
    if bill.replaces_id:
        return _("Corrected final gas bill") if bill.final else _("Corrected gas bill")
    return _("Final gas bill") if bill.final else _("Your gas bill")


def _account_details(bill: Bill) -> Pairs:
    code = registration_code(bill.account)
    return [
        (_("Account number"), bill.account_number),
        (_("Bill number"), str(bill.pk)),
        (_("Bill date"), wording.day(bill.date)),
        *([(_("Registration code"), code)] if code else []),
    ]


def _service_details(bill: Bill, parts: Sequence[Part]) -> Pairs:
    days = ngettext("%(days)s day", "%(days)s days", bill.period.days) % {"days": bill.period.days}
    return [
        (_("Service address"), bill.service_address),
        (_("Service period"), f"{wording.span(bill.period)} ({days})"),
        (_("Rate schedule"), "; ".join(charges.schedule_titles(parts).values())),
    ]


def _headline(record: BillRecord) -> Headline:
    bill, currency = record.bill, record.utility.currency
    amount = format_money(abs(record.to_pay))
    if bill.status == Bill.Status.CANCELLED:
        label, amount, remark = _("Amount due"), _("Cancelled"), _("Do not pay this bill")
    elif record.to_pay < 0:
        label, remark = _("Credit balance"), _("Nothing to pay")
    elif record.to_pay == 0:
        label, remark = _("Amount due"), _("Nothing to pay")
    else:
        label, remark = _("Amount due"), _("Due by %(day)s") % {"day": wording.day(bill.due_date)}
    return Headline(f"{label} ({currency})", amount, remark)


def _notices(record: BillRecord) -> Iterator[Box]:
    bill = record.bill
    if bill.status == Bill.Status.CANCELLED:
        replaced = _("Bill %(bill)s replaces it.") % {"bill": record.replaced_by}
        credited = _("Its charges have been taken off your account.")
        yield Box(_("This bill was cancelled."), replaced if record.replaced_by else credited)
        return
    if bill.replaces_id:
        yield Box(
            _("This bill replaces bill %(bill)s.") % {"bill": bill.replaces_id},
            _("The earlier charges are cancelled, and your payments still count."),
        )
    if record.carried_to:
        yield Box(
            _("Pay only bill %(bill)s.") % {"bill": record.carried_to},
            _("It has the same date, and its amount due takes in this one."),
        )
    if record.is_on_plan and record.to_pay < bill.amount_due:
        rest = _("Your whole balance is %(sum)s, but only the amount due is asked for now.")
        yield Box(_("You are on a plan."), rest % {"sum": format_money(bill.amount_due)})
    if bill.estimated:
        later = _("The next actual read will make up any difference.")
        ask = _("Tell us if the read looks wrong.")
        yield Box(_("This bill is estimated."), ask if bill.final else later)
    if bill.final:
        ended = _("Service ended on %(day)s.") % {"day": wording.day(bill.end_date)}
        yield Box(_("This is your final bill."), ended)


def _payment_terms(record: BillRecord) -> Iterator[str]:
    bill = record.bill
    if bill.status == Bill.Status.CANCELLED or record.is_on_plan or bill.amount_due <= 0:
        return
    sentences = []
    terms = version_on(bill.edition.tariff.book.payment_terms, bill.date)
    if terms and (late := terms.late_charge) and record.customer_class not in late.exempt:
        words = (
            _("After %(day)s, a late charge of %(percent)s%% a month may apply (%(source)s).")
            if late.monthly
            else _("After %(day)s, a late charge of %(percent)s%% may apply (%(source)s).")
        )
        figures = {"percent": grouped(late.percent), "source": late.source or terms.source}
        sentences.append(words % {"day": wording.day(bill.due_date), **figures})
    credits = (p.amount for p in record.postings if p.amount < 0 and p.bill_id != bill.pk)
    if bill.previous_balance + sum(credits, NO_MONEY) > 0:
        sentences.append(_("What is unpaid from an earlier bill keeps its earlier due date."))
    if sentences:
        yield " ".join(sentences)


def _stub(record: BillRecord) -> Stub:
    bill, utility = record.bill, record.utility
    owed = max(record.to_pay, NO_MONEY)
    instruction = _("Please return this part with your payment.")
    if not owed:
        instruction = _("No payment is due.")
    elif record.carried_to:
        instruction = _("Pay only bill %(bill)s.") % {"bill": record.carried_to}
    pay_to = address_lines(utility.payment_address)
    return Stub(
        instruction=instruction,
        details=[
            (_("Account number"), bill.account_number),
            *([(_("Due date"), wording.day(bill.due_date))] if owed else []),
            (f"{_('Amount due')} ({utility.currency})", format_money(owed)),
        ],
        pay_to=pay_to if utility.name in pay_to else [utility.name, *pay_to],
        scan_line=write_scan_line(ScanLine(bill.account_id, bill.pk, owed)),
    )


def _paragraphs(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]
