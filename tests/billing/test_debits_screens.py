from django.core.files.uploadedfile import SimpleUploadedFile

from billing.models import BankResponse, DebitFile, HeldDebit, Originator
from billing.queries.debits.standing import autopay_of
from common.staff.sections import list_url, page_url
from tests.billing import debits_kit as kit
from tests.journeys.money import billed
from tests.orders.kit import at
from tests.orders.screens import REASON, job, job_url, words


def test_staff_take_a_debit_from_its_signed_form_to_its_return(office, staff, time_machine):
    time_machine.move_to(at("2026-02-19"))
    account = billed(office, 100, name="<script>Pat")
    billing, cashier, service = staff("Billing"), staff("Cashier"), staff("Customer service")
    setting_up = job(billing, Originator, "set-up-bank-debit")
    assert "Saved." in setting_up.send(utility=account.utility_id, **kit.SETTINGS)
    assert "Saved." in job(billing, Originator.objects.get(), "change-the-settings").send(
        review_first_bill="50"
    )

    enrolling = job(service, account, "enrol-in-autopay")
    form = {"account_number": kit.NUMBER, "form_kept": "Signed today, box 4"}
    assert "not a routing number" in enrolling.send(routing_number="123456789", **form)
    assert kit.NUMBER not in enrolling.answer.text
    assert "Checking ending in 1234" in enrolling.send(routing_number=kit.ROUTING)
    assert "box 4" in words(service.get(page_url(autopay_of(account))))

    held = HeldDebit.objects.get()
    assert held.reference in words(billing.get(list_url(HeldDebit)))
    assert "Held as over $50.00" in words(billing.get(page_url(held)))
    assert service.get(job_url(held, "release")).status_code == 403
    assert "Released." in job(billing, held, "release").send(**REASON)
    assert "Autopay is off" in job(service, account, "stop-autopay").send(**REASON)

    bank = account.bank_accounts.get().pk
    taking = job(cashier, account, "take-a-bank-debit")
    assert "Paid, not yet filed" in taking.send(bank_account=bank, amount="25", form_kept="Box 4")
    assert "sent already" in taking.send()
    assert "Total $25.00" in job(cashier, DebitFile, "make-an-ach-file").send()
    file = DebitFile.objects.get()
    download = f"{list_url(DebitFile)}{file.pk}/download/"
    assert staff("Auditor").get(download).status_code == 403
    assert cashier.get(download).content == cashier.get(download).content
    assert b"PPDGAS BILL" in cashier.get(download).content
    debit = file.entries.get().debit
    assert debit.reference in words(cashier.get(list_url(type(debit), entry__file=file.pk)))

    def upload(content):
        reading = job(cashier, BankResponse, "read-a-file-from-the-bank")
        return reading.send(file=SimpleUploadedFile("returns.ach", content))

    assert "not a NACHA record" in upload(b"%PDF-1.7")
    assert "Returns applied: 1." in upload(kit.answer(kit.entries_in(file)[0], "R02"))
    response = cashier.get(page_url(BankResponse.objects.get()))
    assert "was blocked" in words(response)
    assert page_url(account) in response.text
    assert "Unblocked." in job(cashier, account, "unblock-a-bank-account").send(**REASON)
    removing = job(service, account, "remove-a-bank-account")
    assert "Removed." in removing.send()
    assert "<script>Pat" not in removing.answer.text
