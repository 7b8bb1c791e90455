import time_machine

from common.staff.sections import list_url
from supply.models import CustomerGroup, DailyFigure, Settlement, TransportAgreement
from supply.operations.transportation.groups import form_group
from supply.operations.transportation.interruptions import interrupt_service
from supply.rules.transportation.agreements import Assurances
from tests import pdfs
from tests.office import on
from tests.orders.kit import refused
from tests.orders.screens import REASON, job, job_url, tab, words
from tests.supply.transportation.kit import agree, alerts, flow, plant, standing, why


@time_machine.travel("2026-02-05 15:00")
def test_a_supply_clerk_takes_an_agreement_through_every_screen(office, staff):
    account, clerk = plant(office, "T1", name="<b>Mill</b> #panic()"), staff("Gas supply")
    office.price()
    office.price("0.40", "2026-01-01", "index_per_ccf")
    form = job(clerk, TransportAgreement, "make-an-agreement")
    said = form.send(account="T1", start_date="2026-01-01", delivery_point="Gate")
    assert "primary firm basis" in said
    assert "needs the capacity" in said
    form.again().send(
        capacity="600", expected_use="60000", **dict.fromkeys(Assurances._fields, "on")
    )
    agreement = account.transport_agreements.get()

    def do(slug, target=agreement, **values):
        return job(clerk, target, slug).send(**values)

    said = do("agree-unaccounted-for-gas", percent="0", **REASON)
    assert "0%, as agreed" in said
    assert "no volume consumed for 2026-01-01 to 2026-01-31" in said
    assert "$6.00 $9.08 $5.00" in do("flex-a-rate", rate="6", variable_cost="5", **REASON)
    assert "Nominated from" in do("nominate", first="2026-01-10", last="2026-01-10", quantity="77")
    flow(office, "T1", "2026-01", 12_500)
    said = do("settle-the-next-month")
    assert "Total, with tax -$560.00" in said
    assert "Jan 10, 2026 77 12,500 12,500 10,000 2,500 25.0% Surplus, Over capacity" in said
    (statement,) = standing(agreement)
    pdf = clerk.get(f"{list_url(Settlement)}{statement.pk}/pdf/").content
    assert pdfs.claims_accessibility(pdf)
    for expected in ("<b>Mill</b> #panic()", "-$560.00", "Carried forward 500 Ccf", "25.0%"):
        assert expected in pdfs.text(pdf)

    day = {"day": "2026-01-11", "consumed": "100", "penalty": "2"}
    assert "-$350.03" in do("enter-or-correct-a-day", **day, **REASON)  # 100 × $2, and its tax.
    assert "Nothing differs" in do("settle-again", standing(agreement)[0], **REASON)
    assert "-$560.00" in do("waive", standing(agreement)[0], day="2026-01-11", **REASON)
    assert "Withdrawn" in do("withdraw-a-waiver", **REASON)
    cost = {"day": "2026-01-11", "amount": "100", "reference": "P-1"}
    assert "$104.99" in do("pass-on-a-pipelines-cost", **cost, **REASON)
    assert "$104.99" in words(clerk.get(job_url(agreement, "waive-or-reverse-a-charge")))
    assert "$104.99 Reversed" in do("waive-or-reverse-a-charge", **REASON)

    with refused("only by force majeure"):
        interrupt_service(agreement, on("2026-02-03"), **why("2026-02-03"))
    do("amend-the-service", service="interruptible", capacity="", **REASON)
    do("interrupt-service", start="2026-02-03", **REASON)
    used = {"account": "T1", "date": "2026-02-04", "consumed": 4, "unit": "mcf"}
    office.load("transport-volumes", [used])
    assert "used 40 Ccf on 2026-02-04" in alerts(account)[0]
    assert "resumes on 2026-02-05" in do("resume-service")
    assert "ends on 2029-01-01" in do("record-notice-to-end")
    assert "Can next end 2029-01-01, on notice by 2028-07-05" in do("withdraw-the-end", **REASON)
    last = account.spans.get(end_date=None)
    assert (last.schedule, last.negotiated) == ("transportation", {"customer": "6"})

    other = agree(plant(office, "T2"), "2026-03-01")
    pool = {"name": "Pool", "members": [agreement.pk, other.pk], "month": "2026-03-01"}
    with refused("balanced in one way"):
        form_group("Pool", [agreement, other], on("2026-03-01"), actor="clerk")
    assert "daily from 2026-03-01" in do("change-the-balancing", release="on", **REASON)
    assert "Pool is formed" in do("form-a-group", CustomerGroup, **pool)
    assert "allows a shut-off from" in do("terminate-for-imbalance", **REASON)

    looker = staff("Billing")
    for model in (DailyFigure, Settlement):
        assert "<b>Mill</b>" in words(looker.get(list_url(model)))
    assert "Interruptible 2026-01-01" in tab(looker, account, "supply")
    assert looker.get(job_url(agreement, "flex-a-rate")).status_code == 403
