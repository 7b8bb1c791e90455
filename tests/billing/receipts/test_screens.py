from decimal import Decimal

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile

from billing.documents.deposit_slips import deposit_slip
from billing.models import Payment, PaymentBatch, Receipt
from billing.operations import batches
from billing.operations.batches import Control, Keyed
from billing.rules.scan_lines import ScanLine, write_scan_line
from common.refusals import Refusal
from common.staff.sections import list_url, page_url
from tests.billing.receipts.kit import bai, by_day, check, load, paid
from tests.office import RATE_20, by_clerk, on
from tests.orders.screens import NOW, REASON, TODAY, Form, job, job_url, words


@time_machine.travel(NOW)
def test_a_cashier_keys_corrects_and_posts_a_batch_once(office, staff):
    office.price()
    home, cashier = office.open(account="100001"), staff("Cashier")
    office.open(account="900", **RATE_20)
    office.read_and_bill(home, {"2026-02-04": 1100})
    stub = write_scan_line(ScanLine(home.pk, home.bills.get().pk, Decimal("60.25")))
    opening = job(cashier, PaymentBatch, "open-a-batch")
    assert "in the future" in opening.send(
        utility=home.utility_id, total=99, items=4, day="2026-03-11"
    )
    assert "$99.00 short" in opening.send(day=TODAY)
    batch = PaymentBatch.objects.get()

    def key(account, amount, *more):
        return batches.key_entry(batch, Keyed(account, Decimal(amount), *more), actor="cashier")

    form = Form(cashier, job_url(batch, "key-an-entry"), opening.answer)
    assert "$38.75 short" in form.send(account=stub, reference="1001")
    assert form.answer.request["PATH_INFO"] == form.url
    assert "will wait in suspense" in form.again().send(account="900", amount=10, reference="2")
    assert "sent already" in form.send()
    for entry, fault in {
        ("100001", "60.25", "check", "01001"): "in this batch already",
        (stub.replace("6025", "6026"), 1, "cash"): "was misread",
        ("7", 1, "cash"): "Unknown account 7",
        ("", 1, "cash"): "say who paid",
        ("100001", 0, "check"): "more than zero.\nEnter the check's number",
    }.items():
        with pytest.raises(Refusal, match=fault):
            key(*entry)
    key("", "9.75", "check", "3", "<script>")
    mistyped, extra = key("100001", 5, "cash"), key("100001", 200, "cash")
    with pytest.raises(Refusal, match=r"186.00 over.*\nItems keyed: 5 of 4"):
        batches.post_batch(batch, actor="cashier")
    assert not Payment.objects.exists()

    job(cashier, extra, "remove-the-entry").send()
    assert "$1.00 over" in job(cashier, mistyped, "correct-the-entry").send(amount=20)
    assert "It balances" in job(cashier, batch, "correct-the-control-total").send(total=100)
    assert staff("Billing").get(job_url(batch, "post-the-batch")).status_code == 403
    assert "Posted. To suspense: $19.75." in job(cashier, batch, "post-the-batch").send()

    for again in (
        lambda: batches.post_batch(batch, actor="other"),
        lambda: batches.remove_entry(mistyped),
        lambda: batches.key_entry(batch, Keyed("100001", Decimal(1), "cash"), actor="other"),
        lambda: batches.abandon_batch(batch, actor="other", **REASON),
    ):
        with pytest.raises(Refusal, match="posted already, by cashier"):
            again()
    assert [amount for _, amount in paid(home)] == [Decimal("60.25"), 20]
    assert by_day(office, "cash") == {TODAY: 100}
    assert "&lt;script&gt;" in cashier.get(page_url(batch)).text
    assert cashier.get(f"{list_url(PaymentBatch)}{batch.pk}/slip/").content.startswith(b"%PDF")
    summary = deposit_slip(PaymentBatch.objects.get()).blocks[0]
    assert summary.rows == [("Cash", "$20.00"), ("Checks (3)", "$80.00")]


@time_machine.travel(NOW)
def test_a_batch_credits_nothing_if_abandoned_and_no_check_that_is_on_record(office, staff):
    home = office.open(account="100001")
    office.pay(home, "2026-03-09", 30, "7")
    load(office, [check(20, "100001", number=8)], day="2026-03-09")

    def keyed():
        batch = batches.open_batch(home.utility, Control(on(TODAY), 50, 2), **by_clerk(TODAY))
        for amount, number in ((30, "7"), (20, "8")):
            batches.key_entry(batch, Keyed("100001", Decimal(amount), "check", number), actor="c")
        return batch

    said = job(staff("Cashier"), keyed(), "abandon-the-batch").send(**REASON)
    assert "Abandoned, with nothing credited" in said
    assert batches.post_batch(keyed(), actor="clerk") == 30
    assert paid(home) == [("7", 30), ("8", 20)]
    assert "may repeat payment 8" in Receipt.objects.get(waiting=20).query


@time_machine.travel(NOW)
def test_an_uploaded_file_is_previewed_and_then_loaded_once(office, staff):
    home, cashier = office.open(account="100001"), staff("Cashier")
    content = bai([check(50, "100001"), check(5, number=2)]).encode()
    assert "Load the file" not in words(cashier.get(list_url(PaymentBatch)))
    form = job(cashier, PaymentBatch, "preview-a-lockbox-file")

    assert "cut short" in form.send(file=SimpleUploadedFile("a.bai", content[:-9]))
    preview = form.send(file=SimpleUploadedFile("a.bai", content))
    assert "Credited: $50.00. To suspense: $5.00." in preview
    assert paid(home) == []

    url = form.answer.redirect_chain[-1][0]
    assert "has expired" in Form(staff("Cashier", "other"), url).send()
    confirm, other_tab = Form(cashier, url), Form(cashier, url)
    assert "Credited: $50.00" in confirm.send()
    assert "sent already" in confirm.send()
    assert "loaded" in other_tab.send()
    assert paid(home) == [("1001", 50)]
