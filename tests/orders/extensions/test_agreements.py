"""From the request to a finished main."""

from decimal import Decimal

from accounts.models import Alert
from billing.operations.payments import reverse_payment
from billing.queries.balances import debts_of
from orders.documents.extensions import agreement_pdf, study_pdf
from orders.models import Participant
from orders.operations.dispatch import cancel_order
from orders.operations.extensions import agreements, requests
from orders.operations.extensions.agreements import SpecialTerms
from tests import pdfs
from tests.journeys.money import billed, trial_balance
from tests.office import by_clerk, on
from tests.orders.extensions import kit
from tests.orders.extensions.kit import AGREED, BUILT, amounts, register
from tests.orders.kit import assign, clerk_at, complete, fresh, refused


def test_an_estimate_is_flagged_after_its_thirtieth_day_until_it_is_given(office):
    extension = kit.requested()
    days = ("2026-04-01", "2026-04-02", "2026-04-03")
    assert [requests.flag_late_estimates(extension.utility, on(d), "daily") for d in days] == [
        0,
        1,
        0,
    ]
    requests.give_estimate(extension, Decimal(650), Decimal(19500), **by_clerk("2026-04-03"))
    assert Alert.objects.get().closed_at
    assert "It was late." in extension.events.last().summary


def test_a_deposit_is_shared_to_the_cent(office):
    extension = kit.signed(kit.estimated(feet=400, cost="400.04"))
    assert register(extension, "unpaid") == amounts("33.34", "33.34", "33.33")


def test_a_main_within_the_free_footage_needs_no_deposit(office):
    extension = kit.built(kit.estimated(feet=300))
    assert (extension.stage, register(extension, "deposited")) == ("completed", [])


def test_nothing_is_ordered_before_signatures_meter_locations_and_deposits(office):
    extension = agreements.draw_up(kit.estimated(1), **by_clerk(AGREED))
    (applicant,) = extension.applicants
    with refused("has not signed the agreement.\nThe meter's location at 1 Mill Road has not"):
        agreements.order_main(extension, **clerk_at(AGREED))
    kit.signed(extension)
    with refused("Applicant 1 has $16,500.00 of the deposit still to pay"):
        agreements.order_main(extension, **clerk_at(AGREED))
    kit.pay(applicant)
    order = agreements.order_main(extension, **clerk_at(AGREED))
    with refused("is still open"):
        agreements.order_main(extension, **clerk_at(AGREED))
    with refused("Building in December"):
        assign(order, "2026-12-01")


def test_a_deposit_that_bounces_stops_the_order(office):
    order = kit.ordered(extension := kit.estimated(1))
    payment = extension.applicants[0].account.payments.get()
    reverse_payment(payment, reason="Bounced", **by_clerk(AGREED))
    for door in (assign, complete):
        with refused("of the deposit still to pay"):
            door(order, BUILT)


def test_a_cancelled_order_can_be_raised_again(office):
    cancel_order(kit.ordered(extension := kit.estimated(1)), reason="Slip", **clerk_at(AGREED))
    complete(agreements.order_main(extension, **clerk_at(AGREED)), BUILT)
    assert fresh(extension).completed_date == on(BUILT)


def test_a_change_after_somebody_signed_needs_a_new_agreement(office):
    extension = agreements.draw_up(kit.estimated(2), **by_clerk(AGREED))
    first, second = extension.applicants
    agreements.record_signature(first, owner="Owner", day=on(AGREED), **by_clerk(AGREED))
    requests.record_refusal(second, reason="Too dear", **by_clerk(AGREED))
    assert (fresh(extension).stage, fresh(first).signed_date) == ("estimated", None)
    assert register(kit.signed(extension), "deposited") == [16500]
    with refused("while the extension is agreed"):
        requests.give_estimate(extension, Decimal(1), Decimal(1), **by_clerk(AGREED))


def test_only_an_end_user_with_a_study_may_pay_monthly(office):
    extension = kit.estimated(1, is_end_user=False)
    with refused("cannot pay monthly.\nA monthly payment needs a feasibility study."):
        kit.signed(extension, paying_monthly=list(extension.applicants))


def test_special_terms_may_ask_for_the_whole_cost_with_no_refund(office):
    terms = SpecialTerms("A seasonal load.", Decimal(19500), refundable=False)
    extension = kit.built(special=terms)
    kit.tap(extension, "7 Mill Road", "2026-06-01")
    assert register(extension, "held") == [6500] * 3
    assert "A seasonal load." in pdfs.text(agreement_pdf(extension))


def test_withdrawing_cancels_the_order_and_returns_the_deposits(office):
    order = kit.ordered(extension := kit.estimated())
    agreements.withdraw_extension(extension, reason="No easement", **clerk_at(BUILT))
    assert (fresh(order).status, register(extension, "refunds_due")) == ("cancelled", [3500] * 3)
    assert trial_balance(office) == {"cash": 10500, "receivable": -10500}


def test_an_unpaid_deposit_is_no_debt_for_gas(office):
    home = billed(office, 100)
    extension = kit.estimated(1)
    applicant = Participant(name=home.customer.name, premises=home.premises)
    requests.add_applicant(extension, applicant, **by_clerk(AGREED))
    kit.signed(extension)
    office.pay(home, "2026-02-06", office.balance(home))
    office.daily("2026-09-01")
    party = fresh(applicant).account
    assert (office.balance(home), office.balance(party), office.export("notices")) == (0, 6750, [])
    assert debts_of(party.customer, party.utility, on("2026-09-01")) == {}


def test_each_applicant_gets_a_copy_with_their_own_terms_and_the_notice(office):
    extension = kit.studied(kit.estimated())
    extension = kit.signed(extension, paying_monthly=[extension.applicants[0]])
    monthly, deposit, _ = pdfs.pages(agreement_pdf(extension))
    assert "pays $52.50 a month for 60 months" in monthly
    assert "must tell prospective and later owners" in monthly
    assert "deposits $3,500.00 before construction" in deposit
    study = pdfs.text(study_pdf(extension.studies.get()))
    assert all(each in study for each in ("Depreciation 2.5%", "Total 18%", "$10,500.00", "$52.50"))
